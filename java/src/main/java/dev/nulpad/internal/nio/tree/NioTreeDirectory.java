package dev.nulpad.internal.nio.tree;

import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.Timespec;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.NameUse;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PathResolver;
import dev.nulpad.internal.nio.sys.PinnedDirectory;
import dev.nulpad.internal.nio.write.EntryCopier;
import dev.nulpad.internal.nio.write.StagingDirectory;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * An open directory of a tree that is being changed. What java.nio can do only by path goes through
 * a {@link PinnedDirectory}, and what takes several steps is made in a {@link StagingDirectory}.
 *
 * <p>java.nio can pass on a directory's default ACL only when it makes the directory, and can never
 * remove an ACL. So that entries do not inherit what their sources lack, a directory that is copied
 * with its attributes gets a staging directory that was made outside it.
 */
public final class NioTreeDirectory implements Directory {
  private static final Path SELF = Path.of(".");

  private final PathResolver resolver;
  private final OpenDirectory dir;

  /** The names of the tree's staging directories, by the path of the directory that holds each. */
  private final Map<Path, Path> stagings;

  /** Both are made when they are first needed. */
  private MountGuard guard;

  private PinnedDirectory pinned;

  private NioTreeDirectory(
      PathResolver resolver, OpenDirectory dir, Map<Path, Path> stagings, MountGuard guard) {
    this.resolver = resolver;
    this.dir = dir;
    this.stagings = stagings;
    this.guard = guard;
  }

  public static Directory open(PathResolver resolver, Path path, boolean isRead)
      throws IOException {
    // The path may go through a link that is about to be replaced.
    Path real = Host.withRealParent(path.resolve(SELF));
    OpenDirectory dir = isRead ? OpenDirectory.open(real) : OpenDirectory.anchor(real);
    return new NioTreeDirectory(resolver, dir, new ConcurrentHashMap<>(), null);
  }

  private Directory inSameTree(OpenDirectory other) {
    return new NioTreeDirectory(resolver, other, stagings, guard);
  }

  /** A path to an entry that leads into this very directory. */
  private Path pathOf(Path name) throws IOException {
    pinned = pinned == null ? PinnedDirectory.of(dir) : pinned;
    return pinned.path.resolve(name);
  }

  private Path pathOf(String name) throws IOException {
    return pathOf(resolver.parse(name));
  }

  private Path source(String path) throws IOException {
    return resolver.resolve(path, resolver.parse(path), NameUse.LOOKS_UP);
  }

  /** Saves a descriptor. The paths given so far must not be used again. */
  private void unpin() throws IOException {
    PinnedDirectory old = pinned;
    pinned = null;
    if (old != null) {
      old.close();
    }
  }

  @Override
  public Directory hold() {
    return inSameTree(dir.hold());
  }

  @Override
  public void close() throws IOException {
    try (dir) {
      unpin();
    }
  }

  @Override
  public Directory child(String name, boolean follow) throws IOException {
    unpin();
    return inSameTree(dir.child(resolver.parse(name), follow));
  }

  @Override
  public Directory parent() throws IOException {
    return inSameTree(dir.parent());
  }

  @Override
  public Directory enter(String name, boolean isTop) throws IOException {
    unpin();
    guard = isTop ? null : guard == null ? new MountGuard(dir) : guard;
    return inSameTree(MountGuard.open(guard, dir, resolver.parse(name)));
  }

  @Override
  public Attributes identity() throws IOException {
    return dir.identity();
  }

  @Override
  public boolean isAtPath() {
    return dir.isAtPath();
  }

  @Override
  public Attributes attributes() throws IOException {
    return dir.attributes(null, true);
  }

  @Override
  public Attributes stat(String name) throws IOException {
    return dir.attributesOrNull(resolver.parse(name));
  }

  @Override
  public Listing list() throws IOException {
    List<Path> names = dir.list();
    return new Listing() {
      @Override
      public int size() {
        return names.size();
      }

      @Override
      public String name(int index) {
        return resolver.text(names.get(index));
      }

      @Override
      public int kind(int index) {
        return FileKinds.UNKNOWN;
      }
    };
  }

  @Override
  public void chmod(int mode) throws IOException {
    if (pinned != null && pinned.isByDescriptor()) {
      Metadata.chmod(pinned.path, mode);
    } else {
      dir.chmod(mode);
    }
  }

  @Override
  public void flush() throws IOException {
    dir.flush();
  }

  @Override
  public String readlink(String name) throws IOException {
    return resolver.text(Calls.readlink(pathOf(name)));
  }

  @Override
  public boolean isLinkTo(String name, String target) throws IOException {
    return Calls.readlink(pathOf(name)).equals(resolver.linkTarget(target));
  }

  @Override
  public InputStream read(String name) throws IOException {
    return Channels.newInputStream(dir.read(resolver.parse(name), false));
  }

  @Override
  public InputStream readSource(String path) throws IOException {
    return Files.newInputStream(source(path));
  }

  /** On Windows the inode numbers are made from paths. */
  @Override
  public boolean isSameFile(String name, Attributes found, String path, Attributes other)
      throws IOException {
    return Host.IS_WINDOWS
        ? found.isFile() && Files.isSameFile(pathOf(name), source(path))
        : Directory.super.isSameFile(name, found, path, other);
  }

  @Override
  public void setTimes(String name, Timespec modified, Timespec accessed) throws IOException {
    Metadata.setTimes(pathOf(name), modified, accessed, false);
  }

  @Override
  public void remove(String name, boolean asDirectory) throws IOException {
    dir.remove(resolver.parse(name), asDirectory);
  }

  @Override
  public void rename(String from, String to, int how) throws IOException {
    Calls.rename(pathOf(from), pathOf(to), how);
  }

  @Override
  public void mkdir(String name) throws IOException {
    makeAtOnce(name, Files::createDirectory);
  }

  @Override
  public void symlink(String target, String name) throws IOException {
    Path text = resolver.linkTarget(target);
    makeAtOnce(name, path -> Calls.symlink(path, text));
  }

  @Override
  public void link(String existing, String name) throws IOException {
    makeAtOnce(name, path -> Calls.link(path, source(existing)));
  }

  @Override
  public void write(String name, byte[] contents) throws IOException {
    if (contents.length == 0) {
      makeAtOnce(name, Files::createFile);
    } else {
      stage(name, false, path -> Files.write(path, contents, StandardOpenOption.CREATE_NEW));
    }
  }

  @Override
  public void copy(
      Directory source,
      String from,
      int kind,
      String name,
      CopyFlags flags,
      Runnable checkCancelled)
      throws IOException {
    Path path = source == null ? source(from) : ((NioTreeDirectory) source).pathOf(from);
    Attributes original = Metadata.exactly(path, !flags.has(CopyFlags.NO_FOLLOW));
    if (original.isFile() != (kind == FileKinds.FILE)) {
      throw Errors.of(ESTALE);
    }
    stage(
        name,
        flags.has(CopyFlags.REPLACE),
        copy -> new EntryCopier(flags).leaf(path, original, copy, checkCancelled::run));
  }

  @Override
  public void mkdirLike(Directory original, String name, int mode, CopyFlags flags)
      throws IOException {
    if (!flags.has(CopyFlags.ATTRIBUTES)) {
      stage(name, flags.has(CopyFlags.REPLACE), path -> StagingDirectory.mkdirUnlocked(path, mode));
      return;
    }
    Path from = ((NioTreeDirectory) original).pathOf(SELF);
    Path key = dir.path.resolve(resolver.parse(name));
    stage(
        name,
        flags.has(CopyFlags.REPLACE),
        path -> {
          new EntryCopier(flags).directoryWithAttributes(from, Metadata.of(from, true), path);
          Path inner = StagingDirectory.makeIn(path.getParent());
          try {
            Calls.rename(path.resolveSibling(inner), path.resolve(inner));
          } catch (IOException failure) {
            StagingDirectory.discard(path.resolveSibling(inner));
            throw failure;
          }
          stagings.put(key, inner);
        });
    ((NioTreeDirectory) original).unpin();
  }

  @Override
  public void takeAttributes(Directory original, Timespec accessed, int oldMode)
      throws IOException {
    EntryCopier.finishDirectory(
        ((NioTreeDirectory) original).pathOf(SELF), pathOf(SELF), accessed, oldMode);
  }

  /** Makes an entry that takes one call. */
  private void makeAtOnce(String name, PathResolver.Effect make) throws IOException {
    Path path = pathOf(name);
    if (pinned.isByDescriptor()) {
      make.run(path);
    } else {
      stage(name, false, make);
    }
  }

  /** Lets {@code make} make an entry in the staging directory, and renames it into place. */
  private void stage(String name, boolean replaces, PathResolver.Effect make) throws IOException {
    Path staged = pathOf(staging()).resolve(PathStrings.temporary());
    try {
      make.run(staged);
      if (replaces) {
        Calls.replace(staged, pathOf(name));
      } else {
        Files.move(staged, pathOf(name));
      }
    } catch (IOException | RuntimeException | Error failure) {
      Path inner = stagings.remove(dir.path.resolve(resolver.parse(name)));
      if (inner != null) {
        StagingDirectory.discard(staged.resolve(inner));
      }
      StagingDirectory.discard(staged);
      throw failure;
    }
  }

  private Path staging() throws IOException {
    Path known = stagings.get(dir.path);
    if (known != null) {
      return known;
    }
    Path name = StagingDirectory.makeIn(pathOf(SELF));
    // Without /proc the path may lead to another directory by now, so check where this was made.
    boolean isAstray = !pinned.isByDescriptor() && dir.attributesOrNull(name) == null;
    if (isAstray || stagings.putIfAbsent(dir.path, name) != null) {
      StagingDirectory.discard(pathOf(name));
    }
    if (isAstray) {
      throw OpenDirectory.moved();
    }
    return stagings.get(dir.path);
  }

  @Override
  public void endWriting() throws IOException {
    Path name = stagings.remove(dir.path);
    if (name != null) {
      dir.remove(name, true);
    }
  }
}
