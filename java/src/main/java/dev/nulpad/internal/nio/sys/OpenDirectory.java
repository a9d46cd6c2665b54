package dev.nulpad.internal.nio.sys;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.base.ProcFiles;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.spi.Reopenable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An open directory, which several threads may share. With a {@link SecureDirectoryStream}, calls
 * reach it by descriptor. Without one they go by its path.
 */
public final class OpenDirectory implements Reopenable<OpenDirectory, Path> {
  /** How often an entry may be replaced between two looks at it before that is a failure. */
  private static final int MOST_ATTEMPTS = 16;

  /** May be too long for a call, and may lead elsewhere by now. */
  public final Path path;

  /** Where attributes are read: {@link #path}, or after that has failed a descriptor's path. */
  private volatile Path route;

  /** The JDK's key for its device and inode. Null until it is needed. */
  private volatile Object key;

  /** Null for calls by path. */
  private final SecureDirectoryStream<Path> secure;

  private final AtomicInteger holders = new AtomicInteger(1);

  /** A stream gives its entries once. */
  private boolean wasListed;

  private OpenDirectory(Path path, SecureDirectoryStream<Path> secure) {
    this.path = path;
    this.route = path;
    this.secure = secure;
  }

  /** For one that has just been listed by this path, on a system without descriptors. */
  public static OpenDirectory byPath(Path path) {
    return new OpenDirectory(path, null);
  }

  /** Follows a link. */
  public static OpenDirectory open(Path path) throws IOException {
    DirectoryStream<Path> stream = openOnlyDirectory(path, Files::newDirectoryStream);
    if (stream instanceof SecureDirectoryStream<Path> secure) {
      return new OpenDirectory(path, secure);
    }
    stream.close();
    return new OpenDirectory(path, null);
  }

  /**
   * The JDK opens whatever is there, and would wait on a pipe. With "/." after the path, the kernel
   * refuses all but a directory.
   */
  public static <T> T openOnlyDirectory(Path path, PathResolver.OnePath<T> open)
      throws IOException {
    try {
      if (!Host.IS_WINDOWS) {
        return open.call(path.resolve("."));
      }
    } catch (FileSystemException failure) {
      // The dot takes two bytes, and the right to search the directory.
      if (!Errors.is(failure, EACCES, ENAMETOOLONG)) {
        throw failure;
      }
    }
    if (Metadata.kind(path, true) != FileKinds.DIRECTORY) {
      throw Errors.of(ENOTDIR);
    }
    return open.call(path);
  }

  /**
   * The same as {@link #open} for one that is only searched. If it may not be read, calls go by
   * path.
   */
  public static OpenDirectory anchor(Path path) throws IOException {
    try {
      return open(path);
    } catch (AccessDeniedException | SecurityException unreadable) {
      return new OpenDirectory(path, null);
    }
  }

  /** Opens an entry that was seen to be a directory. {@code ENOTDIR} if it no longer is one. */
  @Override
  public OpenDirectory child(Path name, boolean follow) throws IOException {
    Path below = path.resolve(name);
    if (secure == null) {
      if (!follow && kind(name, false) != FileKinds.DIRECTORY) {
        throw Errors.of(ENOTDIR);
      }
      try (OpenDirectory child = open(below)) {
        // Opening follows a link that was put there meanwhile.
        if (!follow && child.secure != null && !child.key().equals(basic(name, false).fileKey())) {
          throw Errors.of(ENOTDIR);
        }
        return child.hold();
      }
    }
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      BasicFileAttributes seen = basic(name, follow);
      if (!seen.isDirectory()) {
        throw Errors.of(ENOTDIR);
      }
      // "name/." never waits on a pipe. It follows a link, which only the inode number then shows.
      if (follow || hasOwnNumber(seen)) {
        try (OpenDirectory child =
            new OpenDirectory(below, secure.newDirectoryStream(name.resolve(".")))) {
          if (follow || seen.fileKey().equals(child.key())) {
            return child.hold();
          }
          continue;
        } catch (AccessDeniedException unsearchable) {
          // It may still be listed.
        }
      }
      return new OpenDirectory(below, secure.newDirectoryStream(name, Host.links(follow)));
    }
    throw Errors.of(ESTALE);
  }

  @Override
  public OpenDirectory parent() throws IOException {
    return secure == null
        ? open(path.getParent())
        : new OpenDirectory(path.getParent(), secure.newDirectoryStream(Path.of("..")));
  }

  private Object key() throws IOException {
    if (key == null) {
      key = ownBasic().fileKey();
    }
    return key;
  }

  /** False on a file system that gives every file the same inode number. */
  private boolean hasOwnNumber(BasicFileAttributes entry) throws IOException {
    return entry.fileKey() != null && !entry.fileKey().equals(key());
  }

  private BasicFileAttributes ownBasic() throws IOException {
    return secure.getFileAttributeView(BasicFileAttributeView.class).readAttributes();
  }

  @Override
  public OpenDirectory hold() {
    holders.incrementAndGet();
    return this;
  }

  public List<Path> list() throws IOException {
    if (secure != null && !wasListed) {
      wasListed = true;
      return names(secure);
    }
    try (DirectoryStream<Path> again =
        secure == null
            ? openOnlyDirectory(path, Files::newDirectoryStream)
            : secure.newDirectoryStream(Path.of("."))) {
      return names(again);
    }
  }

  private static List<Path> names(DirectoryStream<Path> stream) throws IOException {
    List<Path> names = new ArrayList<>();
    try {
      for (Path entry : stream) {
        names.add(entry.getFileName());
      }
    } catch (DirectoryIteratorException failure) {
      throw failure.getCause();
    }
    return names;
  }

  public BasicFileAttributes basic(Path name, boolean follow) throws IOException {
    return secure == null
        ? Files.readAttributes(path.resolve(name), BasicFileAttributes.class, Host.links(follow))
        : secure
            .getFileAttributeView(name, BasicFileAttributeView.class, Host.links(follow))
            .readAttributes();
  }

  public int kind(Path name, boolean follow) throws IOException {
    int kind = Metadata.kind(basic(name, follow));
    return kind != FileKinds.UNKNOWN ? kind : attributes(name, follow).kind();
  }

  /**
   * The attributes of an entry of this very directory, or for a null name the directory's own.
   *
   * <p>java.nio gives the mode, link count and change time only by path, and the path may lead
   * elsewhere by now. So a stat by descriptor says which file is meant, and the one by path counts
   * only if it found that file.
   */
  public Attributes attributes(Path name, boolean follow) throws IOException {
    if (secure == null) {
      return Metadata.of(name == null ? path : path.resolve(name), follow);
    }
    IOException failure = null;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      BasicFileAttributes meant = name == null ? ownBasic() : basic(name, follow);
      try {
        return attributesThrough(route, name, follow, meant);
      } catch (IOException missed) {
        failure = missed;
      }
      // A single miss is more likely an entry that was just removed or replaced.
      for (Path other : attempt == 0 ? List.<Path>of() : otherRoutes()) {
        try {
          Attributes attributes = attributesThrough(other, name, follow, meant);
          route = other;
          return attributes;
        } catch (IOException missed) {
          // It leads to another file.
        }
      }
    }
    // The entry is there, so it must not be reported as absent.
    throw Errors.is(failure, ENOENT, ENOTDIR, ELOOP) ? moved() : failure;
  }

  private List<Path> otherRoutes() {
    List<Path> routes = new ArrayList<>(List.of(path));
    routes.addAll(ProcFiles.descriptors());
    return routes;
  }

  private Attributes attributesThrough(
      Path directory, Path name, boolean follow, BasicFileAttributes meant) throws IOException {
    Attributes attributes =
        Metadata.ofSameFile(name == null ? directory : directory.resolve(name), follow, meant);
    boolean isMeant = attributes != null;
    if (isMeant && name != null && !hasOwnNumber(meant)) {
      isMeant = attributes.size() == meant.size() && attributes.hasMtimeOf(Metadata.of(meant));
    }
    if (!isMeant) {
      throw moved();
    }
    return attributes;
  }

  public static IOException moved() {
    return Errors.of(ESTALE, "java.nio cannot follow an open directory that has moved");
  }

  /** An entry's own attributes, or null if its name is free. */
  public Attributes attributesOrNull(Path name) throws IOException {
    try {
      return attributes(name, false);
    } catch (NoSuchFileException free) {
      return null;
    }
  }

  @Override
  public Attributes identity() throws IOException {
    return secure == null ? Metadata.of(path, true) : Metadata.of(ownBasic());
  }

  @Override
  public boolean isAtPath() {
    try {
      return identity().hasInodeOf(Metadata.of(path, true));
    } catch (IOException unreachable) {
      return false;
    }
  }

  /**
   * Only a call by path can set the bits above 0777. Where the sticky bit is lost so, only the
   * owner keeps the right to write.
   */
  public void chmod(int mode) throws IOException {
    if (secure == null || mode > 0777 && isAtPath()) {
      Metadata.chmod(path, mode);
    } else {
      posix().setPermissions(Metadata.permissions((mode & 01000) == 0 ? mode : mode & ~022));
    }
  }

  /** Some file systems have no way or need to. */
  public void flush() throws IOException {
    Metadata.tolerating(
        () -> {
          if (secure == null) {
            Contents.fsync(path);
            return;
          }
          try (FileChannel self = (FileChannel) read(Path.of("."), true)) {
            self.force(true);
          }
        });
  }

  private PosixFileAttributeView posix() {
    return secure.getFileAttributeView(PosixFileAttributeView.class);
  }

  /** Removes an empty directory, or anything else. */
  public void remove(Path name, boolean asDirectory) throws IOException {
    try {
      if (secure == null) {
        if ((kind(name, false) == FileKinds.DIRECTORY) != asDirectory) {
          throw Errors.of(asDirectory ? ENOTDIR : EISDIR);
        }
        ReadOnlyFiles.delete(path.resolve(name));
      } else if (asDirectory) {
        secure.deleteDirectory(name);
      } else {
        secure.deleteFile(name);
      }
    } catch (FileAlreadyExistsException notEmpty) {
      throw Errors.of(ENOTEMPTY);
    }
  }

  public SeekableByteChannel read(Path name, boolean follow) throws IOException {
    Set<OpenOption> options = Set.of(follow ? StandardOpenOption.READ : LinkOption.NOFOLLOW_LINKS);
    return secure == null
        ? Files.newByteChannel(path.resolve(name), options)
        : secure.newByteChannel(name, options);
  }

  @Override
  public void close() throws IOException {
    if (holders.decrementAndGet() == 0 && secure != null) {
      secure.close();
    }
  }
}
