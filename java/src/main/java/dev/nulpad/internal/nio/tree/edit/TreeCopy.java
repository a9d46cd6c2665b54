package dev.nulpad.internal.nio.tree.edit;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.PackedLayout;
import dev.nulpad.internal.model.Timespec;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.IoAction;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PathResolver;
import dev.nulpad.internal.nio.sys.PinnedDirectory;
import dev.nulpad.internal.nio.tree.Failure;
import dev.nulpad.internal.nio.tree.MountGuard;
import dev.nulpad.internal.nio.write.EntryCopier;
import dev.nulpad.internal.nio.write.SingleCopy;
import dev.nulpad.internal.nio.write.StagingDirectory;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Fills a directory from the layout of another.
 *
 * <p>java.nio can pass on a directory's default ACL only when it makes the directory, and can never
 * remove an ACL. So that entries do not inherit what their sources lack, a directory that is copied
 * with its attributes gets a staging directory that was made outside it.
 */
public final class TreeCopy extends TreeWriter {
  private static final int SET_GID = 02000;
  private static final Path SELF = Path.of(".");

  private final EntryCopier copier;
  private final long[] accessTimes;

  /** The old modes of the directories that were there already, until each is finished. */
  private final Map<Integer, Integer> merged = new ConcurrentHashMap<>();

  private TreeCopy(LayoutIndex layout, OpenDirectory root, EntryCopier copier, long[] accessTimes)
      throws IOException {
    super(layout, root);
    this.copier = copier;
    this.accessTimes = accessTimes;
  }

  /** Returns the first failure below the root, or null. */
  public static Failure copy(
      Path from,
      Path to,
      PackedLayout packed,
      long[] accessTimes,
      CopyFlags flags,
      WorkerPool.BulkContext context)
      throws IOException {
    LayoutIndex layout = new LayoutIndex(packed);
    for (int node = 1; node < layout.size(); node++) {
      int kind = layout.kind(node);
      if (kind != FileKinds.FILE && kind != FileKinds.DIRECTORY && kind != FileKinds.SYMLINK) {
        return new Failure(layout.place(node), EntryCopier.cannotMakeSpecial());
      }
    }
    EntryCopier copier = new EntryCopier(flags.with(CopyFlags.NO_FOLLOW));
    // Either path may go through a link that the copy replaces.
    Path target = Host.withRealParent(to);
    try (OpenDirectory source = OpenDirectory.open(Host.withRealParent(from.resolve(SELF)))) {
      Attributes existing = Metadata.orNull(target, false);
      boolean merges = isMerged(existing, copier);
      Path staging = merges ? null : makeRoot(source, target, copier);
      try (OpenDirectory root = TreeDeletion.openUnlocking(target, Metadata.of(target, false))) {
        TreeCopy copy = new TreeCopy(layout, root, copier, accessTimes);
        copy.adoptStaging(LayoutIndex.ROOT, staging);
        copy.unlock(LayoutIndex.ROOT, root, merges ? existing : null);
        return copy.run(context, source);
      }
    }
  }

  private static boolean isMerged(Attributes existing, EntryCopier copier) {
    return existing != null && copier.has(CopyFlags.REPLACE) && existing.isDirectory();
  }

  private static Path makeRoot(OpenDirectory source, Path target, EntryCopier copier)
      throws IOException {
    try (StagingDirectory staging = new StagingDirectory(Host.parentOf(target));
        PinnedDirectory from = PinnedDirectory.of(source)) {
      Path temporary = staging.next();
      Path inner = makeDirectory(from.path, temporary, copier);
      try {
        SingleCopy.putInPlace(temporary, target, copier);
      } catch (IOException failure) {
        discardInner(temporary, inner);
        throw failure;
      }
      return inner;
    }
  }

  /** Makes a directory in a staging directory. Returns the name of one within it, or null. */
  private static Path makeDirectory(Path from, Path to, EntryCopier copier) throws IOException {
    Attributes original = Metadata.of(from, true);
    if (!copier.has(CopyFlags.ATTRIBUTES)) {
      // A later chmod by someone outside the group would drop an inherited set-gid bit.
      Calls.mkdir(to, original.mode() & 01777 | 0700);
      int mode = Metadata.of(to, false).mode();
      if ((mode & 0700) != 0700) {
        Metadata.tolerating(() -> Metadata.chmod(to, mode | 0700));
      }
      return null;
    }
    copier.directoryWithAttributes(from, original, to);
    Path inner = StagingDirectory.makeIn(to.getParent());
    try {
      Calls.rename(to.resolveSibling(inner), to.resolve(inner));
    } catch (IOException failure) {
      discardInner(to.getParent(), inner);
      throw failure;
    }
    return inner;
  }

  private static void discardInner(Path directory, Path inner) throws IOException {
    if (inner != null) {
      StagingDirectory.discard(directory.resolve(inner));
    }
  }

  @Override
  boolean stopsAtFailure() {
    return true;
  }

  @Override
  TargetDirectory make(int node, Path name, TargetDirectory directory, IoAction checkCancelled)
      throws IOException {
    if (layout.kind(node) != FileKinds.DIRECTORY) {
      Path from = directory.inSource(name);
      stage(
          directory,
          path -> {
            if (!linkToTwin(node, path)) {
              copier.leaf(from, Metadata.of(from, false), path, checkCancelled);
            }
            putInPlace(path, directory.inTarget(name));
          });
      return null;
    }
    Attributes existing =
        copier.has(CopyFlags.REPLACE) ? directory.target.attributesOrNull(name) : null;
    boolean merges = isMerged(existing, copier);
    try (OpenDirectory source = directory.source.child(name, false)) {
      if (merges) {
        merged.put(node, existing.mode());
      } else {
        stage(directory, path -> makeAndPlace(node, directory, name, path));
      }
      directory.unpin();
      try (OpenDirectory target = mountGuard.open(directory.target, name)) {
        unlock(node, target, merges ? existing : null);
        return new TargetDirectory(node, target.hold(), source.hold());
      }
    }
  }

  private void makeAndPlace(int node, TargetDirectory directory, Path name, Path staged)
      throws IOException {
    Path inner = makeDirectory(directory.inSource(name), staged, copier);
    try {
      putInPlace(staged, directory.inTarget(name));
    } catch (IOException failure) {
      discardInner(staged, inner);
      throw failure;
    }
    adoptStaging(node, inner);
  }

  /** False if there is none, or the file system makes no hard link to it. */
  private boolean linkToTwin(int node, Path path) {
    String twin = layout.argument(node);
    try {
      if (!twin.isEmpty()) {
        PathResolver resolver = new PathResolver(Codec.LATIN_1);
        Calls.link(path, resolver.anchored(resolver.parse(twin)));
      }
      return !twin.isEmpty();
    } catch (IOException refused) {
      return false;
    }
  }

  /** In a new directory a name is taken only where the file system ignores case. */
  private void putInPlace(Path staged, Path to) throws IOException {
    if (copier.has(CopyFlags.REPLACE)) {
      Calls.replace(staged, to);
    } else {
      Files.move(staged, to);
    }
  }

  private void unlock(int node, OpenDirectory target, Attributes existing) throws IOException {
    if (existing != null) {
      merged.put(node, existing.mode());
      if ((existing.mode() & 0700) != 0700) {
        Metadata.tolerating(() -> MountGuard.unlock(target));
      }
    }
  }

  @Override
  void finish(TargetDirectory directory) throws IOException {
    if (copier.has(CopyFlags.FLUSH)) {
      directory.target.flush();
    }
    Integer old = merged.get(directory.node);
    int now = directory.target.mode();
    int mode =
        copier.has(CopyFlags.ATTRIBUTES)
            ? passOnAttributes(directory, old)
            : old != null ? old : directory.source.mode() | now & SET_GID;
    if (mode != now) {
      Metadata.tolerating(() -> Metadata.chmod(directory.pinnedTarget().path, mode));
    }
    merged.remove(directory.node);
  }

  /** Returns the mode that the directory is to get. {@code oldMode} is null for a new one. */
  private int passOnAttributes(TargetDirectory directory, Integer oldMode) throws IOException {
    Path from = directory.inSource(SELF);
    Path to = directory.inTarget(SELF);
    Attributes original = Metadata.of(from, true);
    if (oldMode != null) {
      EntryCopier.copyUserXattrs(from, to);
    }
    boolean changesGroup = Metadata.of(to, true).group() != original.group();
    Attributes now = Metadata.giveAway(to, original);
    long nanos = accessTimes[directory.node];
    Timespec accessed =
        new Timespec(Math.floorDiv(nanos, 1_000_000_000), Math.floorMod(nanos, 1_000_000_000));
    Metadata.tolerating(() -> Metadata.setTimes(to, original.modified(), accessed, true));
    int mode = EntryCopier.safeMode(from, original, to, now);
    if (oldMode == null || !Host.IS_LINUX) {
      return mode;
    }
    // An existing directory cannot be given the source's ACL, which may shut out anyone. So nobody
    // but the owner gets more than before.
    int groupHad = changesGroup ? oldMode & (oldMode & 7) << 3 : oldMode & 070;
    return mode & (~077 | groupHad | oldMode & 7);
  }

  @Override
  List<Integer> unfinished() {
    List<Integer> nodes = new ArrayList<>(merged.keySet());
    nodes.removeIf(node -> (merged.get(node) & 0700) == 0700);
    return nodes;
  }

  @Override
  void abandon(TargetDirectory directory) throws IOException {
    Integer old = merged.get(directory.node);
    if (old != null && old != directory.target.mode()) {
      Metadata.chmod(directory.pinnedTarget().path, old);
    }
  }
}
