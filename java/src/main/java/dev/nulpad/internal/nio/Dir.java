package dev.nulpad.internal.nio;

import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.Timespec;
import java.io.Closeable;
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
final class Dir implements Closeable {
  /** May be too long for a call. */
  final Path path;

  /** Null for calls by path. */
  private final SecureDirectoryStream<Path> secure;

  private final AtomicInteger holders = new AtomicInteger(1);

  /** A stream gives its entries once. */
  private boolean wasListed;

  /** Null unless {@link #listWithRealPath} has run on Windows. */
  private Path real;

  private Dir(Path path, SecureDirectoryStream<Path> secure) {
    this.path = path;
    this.secure = secure;
  }

  /** Follows a link. */
  static Dir open(Path path) throws IOException {
    // The JDK opens whatever is there, and would wait on a pipe.
    if (Metadata.kind(path, true) != Kinds.DIRECTORY) {
      throw Errors.of("ENOTDIR");
    }
    DirectoryStream<Path> stream = Files.newDirectoryStream(path);
    if (stream instanceof SecureDirectoryStream<Path> secure) {
      return new Dir(path, secure);
    }
    stream.close();
    return new Dir(path, null);
  }

  /** The same for one that is only searched. If it may not be read, calls go by path. */
  static Dir anchor(Path path) throws IOException {
    try {
      return open(path);
    } catch (AccessDeniedException | SecurityException unreadable) {
      return new Dir(path, null);
    }
  }

  /** Opens an entry that was seen to be a directory. */
  Dir child(Path name, boolean follow) throws IOException {
    Path below = name.toString().equals("..") ? path.getParent() : path.resolve(name);
    if (secure != null) {
      return new Dir(below, secure.newDirectoryStream(name, Host.links(follow)));
    } else if (!follow && kind(name, false) != Kinds.DIRECTORY) {
      throw Errors.of("ENOTDIR");
    }
    return open(below);
  }

  /** Another hold on it, which needs a close of its own. */
  Dir hold() {
    holders.incrementAndGet();
    return this;
  }

  List<Path> list() throws IOException {
    if (secure != null && !wasListed) {
      wasListed = true;
      return names(secure);
    }
    try (DirectoryStream<Path> again =
        secure == null ? Files.newDirectoryStream(path) : secure.newDirectoryStream(Path.of("."))) {
      return names(again);
    }
  }

  /** The same, for a caller that goes on to ask {@link #listedWords} for each name. */
  List<Path> listWithRealPath() throws IOException {
    real = Host.IS_WINDOWS ? path.toRealPath() : null;
    return list();
  }

  /** The attributes of an entry itself, whose name is spelled as any listing gave it. */
  long[] listedWords(Path name) throws IOException {
    return real == null ? words(name, false) : Metadata.ofRealPath(real.resolve(name));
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

  BasicFileAttributes basic(Path name, boolean follow) throws IOException {
    return secure == null
        ? Files.readAttributes(path.resolve(name), BasicFileAttributes.class, Host.links(follow))
        : secure
            .getFileAttributeView(name, BasicFileAttributeView.class, Host.links(follow))
            .readAttributes();
  }

  int kind(Path name, boolean follow) throws IOException {
    int kind = Metadata.kind(basic(name, follow));
    return kind != Kinds.UNKNOWN ? kind : Metadata.kind(words(name, follow));
  }

  /** Only a call by path gives every attribute, so past {@code PATH_MAX} some are missing. */
  long[] words(Path name, boolean follow) throws IOException {
    try {
      return Metadata.of(path.resolve(name), follow);
    } catch (FileSystemException failure) {
      if (secure == null || !Errors.leadsNowhere(failure)) {
        throw failure;
      }
      return Metadata.of(
          secure
              .getFileAttributeView(name, PosixFileAttributeView.class, Host.links(follow))
              .readAttributes());
    }
  }

  /** An entry's own attributes, or null if its name is free. */
  long[] wordsOrNull(Path name) throws IOException {
    try {
      return words(name, false);
    } catch (NoSuchFileException free) {
      return null;
    }
  }

  /** The directory's own device, inode and times. */
  long[] identity() throws IOException {
    return secure == null
        ? Metadata.of(path, true)
        : Metadata.of(secure.getFileAttributeView(BasicFileAttributeView.class).readAttributes());
  }

  /** Whether a call by path would reach this directory now. */
  boolean isAtPath() {
    try {
      return Metadata.sameInode(identity(), Metadata.of(path, true));
    } catch (IOException unreachable) {
      return false;
    }
  }

  int mode() throws IOException {
    return Metadata.mode(
        secure == null || isAtPath()
            ? Metadata.of(path, true)
            : Metadata.of(posix().readAttributes()));
  }

  /** Only a call by path can set the bits above 0777. */
  void chmod(int mode) throws IOException {
    if (secure == null || mode > 0777 && isAtPath()) {
      Metadata.chmod(path, mode);
    } else {
      posix().setPermissions(Metadata.permissions(mode));
    }
  }

  /** Before JDK 23, only a call by path keeps nanoseconds. */
  void setTimes(Timespec modified, Timespec accessed) throws IOException {
    if (secure == null || isAtPath()) {
      Metadata.setTimes(path, modified, accessed, true);
    } else {
      posix().setTimes(modified.toFileTime(), accessed.toFileTime(), null);
    }
  }

  /** Some file systems have no way or need to. */
  void flush() throws IOException {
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
  void remove(Path name, boolean asDirectory) throws IOException {
    try {
      if (secure == null) {
        if ((kind(name, false) == Kinds.DIRECTORY) != asDirectory) {
          throw Errors.of(asDirectory ? "ENOTDIR" : "EISDIR");
        }
        Calls.delete(path.resolve(name));
      } else if (asDirectory) {
        secure.deleteDirectory(name);
      } else {
        secure.deleteFile(name);
      }
    } catch (FileAlreadyExistsException notEmpty) {
      throw Errors.of("ENOTEMPTY");
    }
  }

  /** Renames an entry of another directory to {@code name}, replacing what is there. */
  void moveIn(Dir from, Path oldName, Path name) throws IOException {
    if (secure == null || from.secure == null) {
      Calls.rename(from.path.resolve(oldName), path.resolve(name));
    } else {
      from.secure.move(oldName, secure, name);
    }
  }

  /** The same over a file or an empty directory, whichever kind is moved, as java.nio does. */
  void replace(Dir from, Path oldName, Path name) throws IOException {
    try {
      moveIn(from, oldName, name);
    } catch (FileAlreadyExistsException notEmpty) {
      throw Errors.of("ENOTEMPTY");
    } catch (IOException failure) {
      if (!Errors.is(failure, "EISDIR", "ENOTDIR")
          && !(Host.IS_WINDOWS && Errors.is(failure, "ENOTSUP"))) {
        throw failure;
      }
      remove(name, !Errors.is(failure, "ENOTDIR"));
      moveIn(from, oldName, name);
    }
  }

  SeekableByteChannel read(Path name, boolean follow) throws IOException {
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
