package dev.nulpad.internal.nio.tree.edit;

import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.nio.sys.NameUse.LOOKS_UP;

import dev.nulpad.internal.base.IntList;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.PackedLayout;
import dev.nulpad.internal.model.SyncReport;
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
import dev.nulpad.internal.tree.WorkerPool;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/** Makes a directory hold exactly a layout. */
public final class TreeSync extends TreeWriter {
  /** A copy gets no set-id or sticky bit. */
  private static final int COPIED_BITS = 0777;

  private final PathResolver resolver = new PathResolver(Codec.LATIN_1);
  private final EntryCopier copier =
      new EntryCopier(new CopyFlags(CopyFlags.KEEP_MODES), COPIED_BITS);
  private final int fileMode;

  /** Whether something was listed under a node's name. Set before the node is handed to a job. */
  private final boolean[] isListed;

  private final boolean[] isMade;

  // The removed entries that the layout lacks, as in a SyncReport. The first is the lock.
  private final IntList extraParents = new IntList(0);
  private final ByteArrayOutputStream extraNames = new ByteArrayOutputStream();

  private final LongAdder kept = new LongAdder();
  private final LongAdder removed = new LongAdder();

  /** {@code failure} is the first one, or null. */
  public record Outcome(SyncReport report, Failure failure) {}

  private TreeSync(LayoutIndex layout, OpenDirectory root, int fileMode) throws IOException {
    super(layout, root);
    this.fileMode = Host.HAS_MODES ? fileMode : 0755;
    isListed = new boolean[layout.size()];
    isMade = new boolean[layout.size()];
  }

  public static Outcome run(
      Path path, PackedLayout packed, int fileMode, WorkerPool.BulkContext context)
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
      TreeSync sync = new TreeSync(layout, root, fileMode);
      sync.removeUnwanted(LayoutIndex.ROOT, root, opened.mode(), context::ask);
      Failure failure = sync.run(context, null);
      return new Outcome(sync.report(), failure);
    }
  }

  private SyncReport report() {
    int[] made = IntStream.range(0, isMade.length).filter(node -> isMade[node]).toArray();
    return new SyncReport(
        kept.sum(), removed.sum(), made, extraParents.toArray(), extraNames.toByteArray());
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
      if (child != null) {
        isListed[child] = true;
      } else if (remove(node, dir, name, checkCancelled)) {
        synchronized (extraParents) {
          extraParents.add(node);
          extraNames.writeBytes(Host.NAMES.bytes(name));
          extraNames.write(0);
        }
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
    Wanted wanted = wanted(node, kind);
    if (found == null) {
      boolean takesSteps =
          kind == PackedLayout.COPY
              || kind == PackedLayout.FILE && layout.contents(node).hasRemaining();
      create(directory, name, takesSteps, path -> make(wanted, path, checkCancelled));
      isMade[node] = true;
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
      isMade[node] = true;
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
    if (wanted.kind == PackedLayout.FILE
        && hasContents(wanted, directory, name, found, Metadata.of(staged, false).mode())) {
      kept.increment();
    } else if (remove(directory.node, directory.target, name, checkCancelled)) {
      Calls.rename(staged, directory.inTarget(name));
      isMade[wanted.node] = true;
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
  private record Wanted(int node, int kind, Path other, Attributes source) {}

  private Wanted wanted(int node, int kind) throws IOException {
    String argument = layout.argument(node);
    if (kind == PackedLayout.SYMLINK || kind == PackedLayout.FILE) {
      return new Wanted(
          node, kind, kind == PackedLayout.SYMLINK ? resolver.linkTarget(argument) : null, null);
    }
    Path other = resolver.resolve(argument, resolver.parse(argument), LOOKS_UP);
    Attributes source = Metadata.exactly(other, kind == PackedLayout.COPY);
    if (kind == PackedLayout.COPY && !source.isFile()) {
      throw Errors.of(source.isDirectory() ? EISDIR : EINVAL);
    }
    return new Wanted(node, kind, other, source);
  }

  private void make(Wanted wanted, Path path, IoAction checkCancelled) throws IOException {
    switch (wanted.kind) {
      case PackedLayout.SYMLINK -> Calls.symlink(path, wanted.other);
      case PackedLayout.HARD_LINK -> Calls.link(path, wanted.other);
      case PackedLayout.FILE -> {
        ByteBuffer bytes = layout.contents(wanted.node);
        byte[] own = new byte[bytes.remaining()];
        bytes.get(own);
        Files.write(path, own, StandardOpenOption.CREATE_NEW);
      }
      default -> copier.leaf(wanted.other, wanted.source, path, checkCancelled);
    }
  }

  /** A file with a second hard link could be shared with a cache, so it is not kept. */
  private static boolean isOwnFile(Attributes found) {
    return found.isFile() && found.linkCount() == 1;
  }

  private boolean hasContents(
      Wanted wanted, TargetDirectory directory, Path name, Attributes found, int mode)
      throws IOException {
    ByteBuffer bytes = layout.contents(wanted.node);
    if (!isOwnFile(found) || found.size() != bytes.remaining() || found.mode() != mode) {
      return false;
    } else if (!bytes.hasRemaining()) {
      return true;
    }
    try (InputStream in = Channels.newInputStream(directory.target.read(name, false))) {
      return ByteBuffer.wrap(in.readNBytes(bytes.remaining() + 1)).equals(bytes);
    } catch (FileSystemException unreadable) {
      return false;
    }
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
        case PackedLayout.FILE -> hasContents(wanted, directory, name, found, fileMode);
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
