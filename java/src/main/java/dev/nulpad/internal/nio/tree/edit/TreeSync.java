package dev.nulpad.internal.nio.tree.edit;

import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.nio.sys.NameUse.LOOKS_UP;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.PackedLayout;
import dev.nulpad.internal.model.SyncCounts;
import dev.nulpad.internal.nio.pool.WorkerPool;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Contents;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.IoAction;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PathResolver;
import dev.nulpad.internal.nio.tree.Failure;
import dev.nulpad.internal.nio.tree.MountGuard;
import dev.nulpad.internal.nio.write.EntryCopier;
import dev.nulpad.internal.nio.write.StagingDirectory;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** Makes a directory hold exactly a layout. */
public final class TreeSync extends TreeWriter {
  /** A copy gets no set-id or sticky bit. */
  private static final int COPIED_BITS = 0777;

  private final PathResolver resolver = new PathResolver(Codec.LATIN_1);
  private final EntryCopier copier =
      new EntryCopier(new CopyFlags(CopyFlags.KEEP_MODES), COPIED_BITS);
  private final int emptyFileMode;

  /** Whether something was listed under a node's name. Set before the node is handed to a job. */
  private final boolean[] isListed;

  private final LongAdder kept = new LongAdder();
  private final LongAdder made = new LongAdder();
  private final LongAdder removed = new LongAdder();

  /** {@code failure} is the first one, or null. */
  public record Outcome(SyncCounts counts, Failure failure) {}

  private TreeSync(LayoutIndex layout, OpenDirectory root, int emptyFileMode) throws IOException {
    super(layout, root);
    this.emptyFileMode = Host.HAS_MODES ? emptyFileMode : 0755;
    isListed = new boolean[layout.size()];
  }

  public static Outcome run(
      Path path, PackedLayout packed, int emptyFileMode, WorkerPool.BulkContext context)
      throws IOException {
    LayoutIndex layout = new LayoutIndex(packed);
    for (int node = 1; Host.IS_WINDOWS && node < layout.size(); node++) {
      // Refuses a name that Windows cannot have, before anything is touched.
      layout.name(node);
    }
    if (Metadata.orNull(path, false) == null) {
      Calls.mkdirs(path, 0777);
    }
    // The path may go through something that the sync removes.
    TreeDeletion.Root opened = TreeDeletion.openRoot(Host.withRealParent(path));
    if (opened == null) {
      throw Errors.of(ENOENT);
    }
    try (OpenDirectory root = opened.dir()) {
      TreeSync sync = new TreeSync(layout, root, emptyFileMode);
      sync.removeUnwanted(LayoutIndex.ROOT, root, opened.mode(), context::ask);
      Failure failure = sync.run(context, null);
      return new Outcome(
          new SyncCounts(sync.kept.sum(), sync.made.sum(), sync.removed.sum()), failure);
    }
  }

  /** Notes what a directory holds of the layout, and removes the rest. */
  private void removeUnwanted(int node, OpenDirectory dir, int mode, IoAction checkCancelled)
      throws IOException {
    if ((mode & 0700) != 0700) {
      Metadata.tolerating(() -> MountGuard.unlock(dir));
    }
    // As text, because a Windows path would equal one in another case.
    Map<String, Integer> wanted = new HashMap<>();
    for (int position = layout.firstChild(node);
        position < layout.firstChild(node + 1);
        position++) {
      wanted.put(resolver.text(layout.name(layout.childAt(position))), layout.childAt(position));
    }
    for (Path name : dir.list()) {
      Integer child = wanted.get(resolver.text(name));
      if (child == null) {
        remove(node, dir, name, checkCancelled);
      } else {
        isListed[child] = true;
      }
    }
  }

  /** False, with the failure noted, if something of it stays. */
  private boolean remove(int parent, OpenDirectory dir, Path name, IoAction checkCancelled)
      throws IOException {
    Failure failure = new TreeDeletion(mountGuard).deleteEntry(dir, name, removed, checkCancelled);
    if (failure != null) {
      note(new Failure(failure.place().under(layout.place(parent)), failure.cause()));
    }
    return failure == null;
  }

  @Override
  boolean stopsAtFailure() {
    return false;
  }

  @Override
  TargetDirectory make(int node, Path name, TargetDirectory directory, IoAction checkCancelled)
      throws IOException {
    int kind = layout.kind(node);
    Attributes found = isListed[node] ? directory.target.attributesOrNull(name) : null;
    if (kind == PackedLayout.DIRECTORY) {
      return makeDirectory(node, name, directory, found, checkCancelled);
    }
    Wanted wanted = wanted(kind, layout.argument(node));
    if (found == null) {
      create(
          directory, name, kind == PackedLayout.COPY, path -> make(wanted, path, checkCancelled));
    } else if (isRight(wanted, directory, name, found, checkCancelled)) {
      kept.increment();
    } else {
      stage(directory, path -> replace(wanted, directory, name, found, path, checkCancelled));
    }
    return null;
  }

  private TargetDirectory makeDirectory(
      int node, Path name, TargetDirectory directory, Attributes found, IoAction checkCancelled)
      throws IOException {
    boolean isRight = found != null && found.isDirectory();
    if (isRight) {
      kept.increment();
    } else if (found == null || remove(directory.node, directory.target, name, checkCancelled)) {
      create(directory, name, false, Files::createDirectory);
    } else {
      return null;
    }
    directory.unpin();
    try (OpenDirectory target = mountGuard.open(directory.target, name)) {
      if (isRight) {
        removeUnwanted(node, target, found.mode(), checkCancelled);
      }
      return new TargetDirectory(node, target.hold(), null);
    }
  }

  /** Makes an entry whose name is free. One that {@code takesSteps} is hidden until it is whole. */
  private void create(
      TargetDirectory directory, Path name, boolean takesSteps, PathResolver.Effect make)
      throws IOException {
    if (!takesSteps && directory.pinnedTarget().isByDescriptor()) {
      make.run(directory.inTarget(name));
    } else {
      stage(
          directory,
          path -> {
            make.run(path);
            Files.move(path, directory.inTarget(name));
          });
    }
    made.increment();
  }

  /** The old entry goes only once the new one is whole. */
  private void replace(
      Wanted wanted,
      TargetDirectory directory,
      Path name,
      Attributes found,
      Path staged,
      IoAction checkCancelled)
      throws IOException {
    make(wanted, staged, checkCancelled);
    // A default ACL gives new files another mode than the umask does.
    if (wanted.kind == PackedLayout.EMPTY_FILE
        && isEmptyFile(found, Metadata.of(staged, false).mode())) {
      kept.increment();
    } else if (remove(directory.node, directory.target, name, checkCancelled)) {
      Calls.rename(staged, directory.inTarget(name));
      made.increment();
      return;
    }
    StagingDirectory.discard(staged);
  }

  /**
   * An entry of the layout that is not a directory.
   *
   * @param other a link's target, a file's source, or null
   * @param source the attributes of a file's source, or null
   */
  private record Wanted(int kind, Path other, Attributes source) {}

  private Wanted wanted(int kind, String argument) throws IOException {
    if (kind == PackedLayout.SYMLINK || kind == PackedLayout.EMPTY_FILE) {
      return new Wanted(
          kind, kind == PackedLayout.SYMLINK ? resolver.linkTarget(argument) : null, null);
    }
    Path other = resolver.resolve(argument, resolver.parse(argument), LOOKS_UP);
    Attributes source = Metadata.exactly(other, kind == PackedLayout.COPY);
    if (kind == PackedLayout.COPY && !source.isFile()) {
      throw Errors.of(source.isDirectory() ? EISDIR : EINVAL);
    }
    return new Wanted(kind, other, source);
  }

  private void make(Wanted wanted, Path path, IoAction checkCancelled) throws IOException {
    switch (wanted.kind) {
      case PackedLayout.SYMLINK -> Calls.symlink(path, wanted.other);
      case PackedLayout.HARD_LINK -> Calls.link(path, wanted.other);
      case PackedLayout.EMPTY_FILE -> Files.createFile(path);
      default -> copier.leaf(wanted.other, wanted.source, path, checkCancelled);
    }
  }

  /** A file with a second hard link could be shared with a cache, so it is not kept. */
  private static boolean isOwnFile(Attributes found) {
    return found.isFile() && found.linkCount() == 1;
  }

  private static boolean isEmptyFile(Attributes found, int mode) {
    return isOwnFile(found) && found.size() == 0 && found.mode() == mode;
  }

  private boolean isRight(
      Wanted wanted,
      TargetDirectory directory,
      Path name,
      Attributes found,
      IoAction checkCancelled)
      throws IOException {
    try {
      return switch (wanted.kind) {
        case PackedLayout.SYMLINK ->
            found.isSymlink() && Calls.readlink(directory.inTarget(name)).equals(wanted.other);
        case PackedLayout.HARD_LINK ->
            Host.IS_WINDOWS
                ? found.isFile() && Files.isSameFile(directory.inTarget(name), wanted.other)
                : found.hasInodeOf(wanted.source) && found.isUnchangedIn(wanted.source);
        case PackedLayout.EMPTY_FILE -> isEmptyFile(found, emptyFileMode);
        default -> {
          if (!isOwnFile(found)
              || found.size() != wanted.source.size()
              || found.mode() != (wanted.source.mode() & COPIED_BITS)) {
            yield false;
          }
          // Contents are compared, because a build step can set a file's times.
          try (SeekableByteChannel original = Files.newByteChannel(wanted.other);
              SeekableByteChannel copy = directory.target.read(name, false)) {
            yield Contents.holdTheSame(original, copy, checkCancelled);
          }
        }
      };
    } catch (FileSystemException unreadable) {
      // The entry is made again. If the failure lasts, that reports it.
      return false;
    }
  }

  @Override
  void finish(TargetDirectory directory) {}

  @Override
  List<Integer> unfinished() {
    return List.of();
  }

  @Override
  void abandon(TargetDirectory directory) {}
}
