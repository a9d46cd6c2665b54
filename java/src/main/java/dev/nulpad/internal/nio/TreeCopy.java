package dev.nulpad.internal.nio;

import dev.nulpad.internal.Attributes;
import dev.nulpad.internal.Codec;
import dev.nulpad.internal.CopyFlags;
import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.Plan;
import dev.nulpad.internal.Timespec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Fills a directory from a plan of another.
 *
 * <p>java.nio can pass on a directory's default ACL only when it makes the directory, and can never
 * remove an ACL. So that entries do not inherit what their sources lack, a directory that is copied
 * with its attributes gets a staging directory that was made outside it.
 */
final class TreeCopy extends Builder {
  private static final int SET_GID = 02000;
  private static final Path SELF = Path.of(".");

  private final Duplicate duplicate;
  private final long[] accessTimes;

  /** The old modes of the directories that were there already, until each is finished. */
  private final Map<Integer, Integer> merged = new ConcurrentHashMap<>();

  private TreeCopy(Blueprint blueprint, Dir root, Duplicate duplicate, long[] accessTimes)
      throws IOException {
    super(blueprint, root);
    this.duplicate = duplicate;
    this.accessTimes = accessTimes;
  }

  /** Returns the first failure below the root, or null. */
  static Failure copy(
      Path from, Path to, Plan plan, long[] accessTimes, CopyFlags flags, Crew.Control control)
      throws IOException {
    Blueprint blueprint = new Blueprint(plan);
    for (int node = 1; node < blueprint.size(); node++) {
      int kind = blueprint.kind(node);
      if (kind != Kinds.FILE && kind != Kinds.DIRECTORY && kind != Kinds.SYMLINK) {
        return new Failure(blueprint.place(node), Duplicate.cannotMakeSpecial());
      }
    }
    Duplicate duplicate = new Duplicate(flags.with(CopyFlags.NO_FOLLOW));
    // Either path may go through a link that the copy replaces.
    Path target = Host.withRealParent(to);
    try (Dir source = Dir.open(Host.withRealParent(from.resolve(SELF)))) {
      Attributes existing = Metadata.orNull(target, false);
      boolean merges = isMerged(existing, duplicate);
      Path staging = merges ? null : makeRoot(source, target, duplicate);
      try (Dir root = Deletion.openUnlocking(target, Metadata.of(target, false))) {
        TreeCopy copy = new TreeCopy(blueprint, root, duplicate, accessTimes);
        copy.adoptStaging(Blueprint.ROOT, staging);
        copy.unlock(Blueprint.ROOT, root, merges ? existing : null);
        return copy.run(control, source);
      }
    }
  }

  private static boolean isMerged(Attributes existing, Duplicate duplicate) {
    return existing != null && duplicate.has(CopyFlags.REPLACE) && existing.isDirectory();
  }

  private static Path makeRoot(Dir source, Path target, Duplicate duplicate) throws IOException {
    try (Staging staging = new Staging(Host.parentOf(target));
        PinnedDirectory from = PinnedDirectory.of(source)) {
      Path temporary = staging.next();
      Path inner = makeDirectory(from.path, temporary, duplicate);
      try {
        Transfers.putInPlace(temporary, target, duplicate);
      } catch (IOException failure) {
        discardInner(temporary, inner);
        throw failure;
      }
      return inner;
    }
  }

  /** Makes a directory in a staging directory. Returns the name of one within it, or null. */
  private static Path makeDirectory(Path from, Path to, Duplicate duplicate) throws IOException {
    Attributes original = Metadata.of(from, true);
    if (!duplicate.has(CopyFlags.ATTRIBUTES)) {
      // A later chmod by someone outside the group would drop an inherited set-gid bit.
      Calls.mkdir(to, original.mode() & 01777 | 0700);
      int mode = Metadata.of(to, false).mode();
      if ((mode & 0700) != 0700) {
        Metadata.tolerating(() -> Metadata.chmod(to, mode | 0700));
      }
      return null;
    }
    duplicate.directoryWithAttributes(from, original, to);
    Path inner = Staging.makeIn(to.getParent());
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
      Staging.discard(directory.resolve(inner));
    }
  }

  @Override
  boolean stopsAtFailure() {
    return true;
  }

  @Override
  Site make(int node, Path name, Site site, IoAction tick) throws IOException {
    if (blueprint.kind(node) != Kinds.DIRECTORY) {
      Path from = site.inSource(name);
      stage(
          site,
          path -> {
            if (!linkToTwin(node, path)) {
              duplicate.leaf(from, Metadata.of(from, false), path, tick);
            }
            putInPlace(path, site.inTarget(name));
          });
      return null;
    }
    Attributes existing =
        duplicate.has(CopyFlags.REPLACE) ? site.target.attributesOrNull(name) : null;
    boolean merges = isMerged(existing, duplicate);
    try (Dir source = site.source.child(name, false)) {
      if (merges) {
        merged.put(node, existing.mode());
      } else {
        stage(site, path -> makeAndPlace(node, site, name, path));
      }
      site.unpin();
      try (Dir target = fence.open(site.target, name)) {
        unlock(node, target, merges ? existing : null);
        return new Site(node, target.hold(), source.hold());
      }
    }
  }

  private void makeAndPlace(int node, Site site, Path name, Path staged) throws IOException {
    Path inner = makeDirectory(site.inSource(name), staged, duplicate);
    try {
      putInPlace(staged, site.inTarget(name));
    } catch (IOException failure) {
      discardInner(staged, inner);
      throw failure;
    }
    adoptStaging(node, inner);
  }

  /** False if there is none, or the file system makes no hard link to it. */
  private boolean linkToTwin(int node, Path path) {
    String twin = blueprint.argument(node);
    try {
      if (!twin.isEmpty()) {
        Resolver resolver = new Resolver(Codec.LATIN_1);
        Calls.link(path, resolver.anchored(resolver.parse(twin)));
      }
      return !twin.isEmpty();
    } catch (IOException refused) {
      return false;
    }
  }

  /** In a new directory a name is taken only where the file system ignores case. */
  private void putInPlace(Path staged, Path to) throws IOException {
    if (duplicate.has(CopyFlags.REPLACE)) {
      Calls.replace(staged, to);
    } else {
      Files.move(staged, to);
    }
  }

  private void unlock(int node, Dir target, Attributes existing) throws IOException {
    if (existing != null) {
      merged.put(node, existing.mode());
      if ((existing.mode() & 0700) != 0700) {
        Metadata.tolerating(() -> Fence.unlock(target));
      }
    }
  }

  @Override
  void finish(Site site) throws IOException {
    if (duplicate.has(CopyFlags.FLUSH)) {
      site.target.flush();
    }
    Integer old = merged.get(site.node);
    int now = site.target.mode();
    int mode =
        duplicate.has(CopyFlags.ATTRIBUTES)
            ? passOnAttributes(site, old)
            : old != null ? old : site.source.mode() | now & SET_GID;
    if (mode != now) {
      Metadata.tolerating(() -> Metadata.chmod(site.pinnedTarget().path, mode));
    }
    merged.remove(site.node);
  }

  /** Returns the mode that the directory is to get. {@code oldMode} is null for a new one. */
  private int passOnAttributes(Site site, Integer oldMode) throws IOException {
    Path from = site.inSource(SELF);
    Path to = site.inTarget(SELF);
    Attributes original = Metadata.of(from, true);
    if (oldMode != null) {
      Duplicate.copyUserXattrs(from, to);
    }
    boolean changesGroup = Metadata.of(to, true).group() != original.group();
    Attributes now = Metadata.giveAway(to, original);
    long nanos = accessTimes[site.node];
    Timespec accessed =
        new Timespec(Math.floorDiv(nanos, 1_000_000_000), Math.floorMod(nanos, 1_000_000_000));
    Metadata.tolerating(() -> Metadata.setTimes(to, original.modified(), accessed, true));
    int mode = Duplicate.safeMode(from, original, to, now);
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
  void abandon(Site site) throws IOException {
    Integer old = merged.get(site.node);
    if (old != null && old != site.target.mode()) {
      Metadata.chmod(site.pinnedTarget().path, old);
    }
  }
}
