package dev.nulpad;

import dev.nulpad.Failures.Subject;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ref.Reference;
import java.nio.channels.Channels;
import java.nio.file.AccessMode;
import java.nio.file.OpenOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Objects;

/**
 * The calls that {@link NativeFiles} and {@link NativeDirectory} share. A relative path starts at
 * the working directory for the one, and at the open directory for the other.
 *
 * <p>A path goes to the kernel as it is: nothing is normalised, and the empty string names no file.
 * A link in the last component is followed wherever the system call of the same name follows it.
 * Modes of new files are reduced by the umask.
 *
 * <p>Every call can throw:
 *
 * <ul>
 *   <li>{@link java.nio.file.InvalidPathException}, before any system call, if a string holds a NUL
 *       or a character that the {@link Encoding} cannot carry;
 *   <li>{@link IllegalArgumentException} for a mode outside 0 to 07777;
 *   <li>the {@link java.nio.file.FileSystemException} that {@code java.nio} has for the error, with
 *       the caller's own paths. {@link Errno#of} gives the error. A path of {@code PATH_MAX} bytes
 *       or more gives {@link Errno#ENAMETOOLONG}, and a very long one is shortened in the message.
 * </ul>
 */
public abstract sealed class PathCalls permits NativeFiles, NativeDirectory {
  static final int REPLACE = 0;
  static final int NO_REPLACE = 1;
  static final int EXCHANGE = 2;

  private final Encoding encoding;

  /** Null for the working directory. */
  final Descriptor anchor;

  interface OnePath {
    long call(int dir, long path);
  }

  interface TwoPaths {
    long call(int dir, long first, long second) throws IOException;
  }

  PathCalls(Encoding encoding, Descriptor anchor) {
    this.encoding = encoding;
    this.anchor = anchor;
  }

  /** Returns the encoding of the strings that these calls take and give. */
  public final Encoding encoding() {
    return encoding;
  }

  /** Returns a file's attributes, following links. */
  public final Stat stat(String path) throws IOException {
    return attributes(path, true, false);
  }

  /** As {@link #stat(String)}, for a path that is encoded already. */
  public final Stat stat(NativeString path) throws IOException {
    return attributes(path, true, false);
  }

  /** Returns a file's attributes, or a link's own. */
  public final Stat lstat(String path) throws IOException {
    return attributes(path, false, false);
  }

  /** As {@link #lstat(String)}, for a path that is encoded already. */
  public final Stat lstat(NativeString path) throws IOException {
    return attributes(path, false, false);
  }

  /**
   * As {@link #stat(String)}, but gives null, without allocating, for {@code ENOENT} and {@code
   * ENOTDIR}.
   */
  public final Stat statOrNull(String path) throws IOException {
    return attributes(path, true, true);
  }

  /** As {@link #statOrNull(String)}, for a path that is encoded already. */
  public final Stat statOrNull(NativeString path) throws IOException {
    return attributes(path, true, true);
  }

  /**
   * As {@link #lstat(String)}, but gives null, without allocating, for {@code ENOENT} and {@code
   * ENOTDIR}.
   */
  public final Stat lstatOrNull(String path) throws IOException {
    return attributes(path, false, true);
  }

  /** As {@link #lstatOrNull(String)}, for a path that is encoded already. */
  public final Stat lstatOrNull(NativeString path) throws IOException {
    return attributes(path, false, true);
  }

  /**
   * Returns whether a file exists, following links.
   *
   * @throws IOException if that cannot be told, as behind a directory that may not be searched
   */
  public final boolean exists(String path) throws IOException {
    return statOrNull(path) != null;
  }

  /** As {@link #exists(String)}, for a path that is encoded already. */
  public final boolean exists(NativeString path) throws IOException {
    return statOrNull(path) != null;
  }

  /**
   * Returns whether a file exists and grants the process's real user every one of {@code modes}.
   */
  public final boolean access(String path, AccessMode... modes) throws IOException {
    int bits = accessBits(modes);
    return call(Subject.FILE, path, (dir, name) -> Native.access(dir, name, bits)) != 0;
  }

  /** Returns a link's whole target, exactly as it is stored. */
  public final String readlink(String path) throws IOException {
    return target(path);
  }

  /** As {@link #readlink(String)}, for a path that is encoded already. */
  public final String readlink(NativeString path) throws IOException {
    return target(path);
  }

  /**
   * Returns all of a directory's entries but {@code .} and {@code ..}, unmodifiable and in no
   * order.
   */
  public final List<DirEntry> readdir(String path) throws IOException {
    return entries(path);
  }

  /** As {@link #readdir(String)}, for a path that is encoded already. */
  public final List<DirEntry> readdir(NativeString path) throws IOException {
    return entries(path);
  }

  /** Makes a directory. Returns false if the name is taken, by a file of any type. */
  public final boolean mkdir(String path, int mode) throws IOException {
    Checks.mode(mode);
    return call(Subject.FILE, path, (dir, name) -> Native.mkdir(dir, name, mode)) != 0;
  }

  /**
   * Makes a directory, unless there is one, and its missing parents. Those get {@code mode} plus
   * the owner's rights to write and search.
   */
  public final void mkdirs(String path, int mode) throws IOException {
    Checks.mode(mode);
    call(Subject.FILE, path, (dir, name) -> Native.mkdirs(dir, name, mode));
  }

  /**
   * Makes a named pipe. On macOS a path relative to a {@link NativeDirectory} gives {@code
   * ENOTSUP}.
   */
  public final void mkfifo(String path, int mode) throws IOException {
    Checks.mode(mode);
    call(Subject.FILE, path, (dir, name) -> Native.mkfifo(dir, name, mode));
  }

  /** Removes a file, a link or an empty directory. Returns false if there was none. */
  public final boolean remove(String path) throws IOException {
    return call(Subject.FILE, path, Native::remove) != 0;
  }

  /** Removes a file or a link, which must exist. */
  public final void unlink(String path) throws IOException {
    call(Subject.FILE, path, Native::unlink);
  }

  /** Removes an empty directory, which must exist. */
  public final void rmdir(String path) throws IOException {
    call(Subject.DIRECTORY, path, Native::rmdir);
  }

  /** Renames atomically, replacing what {@code to} names. Both must be on one file system. */
  public final void rename(String from, String to) throws IOException {
    renameWith(from, this, to, REPLACE);
  }

  /**
   * Renames atomically, unless {@code to} exists. A file system that cannot gives {@code EINVAL} or
   * {@code ENOTSUP}.
   */
  public final void renameNoReplace(String from, String to) throws IOException {
    renameWith(from, this, to, NO_REPLACE);
  }

  /**
   * Swaps two existing names atomically. A file system that cannot gives {@code EINVAL} or {@code
   * ENOTSUP}.
   */
  public final void renameExchange(String first, String second) throws IOException {
    renameWith(first, this, second, EXCHANGE);
  }

  /** Makes a symbolic link named {@code link} that holds {@code target}. */
  public final void symlink(String target, String link) throws IOException {
    call(Subject.FILE, link, target, Native::symlink);
  }

  /** Gives a file, or a link itself, the further name {@code link}. */
  public final void link(String existing, String link) throws IOException {
    call(Subject.FILE, link, existing, Native::link);
  }

  /** Sets a file's mode. */
  public final void chmod(String path, int mode) throws IOException {
    Checks.mode(mode);
    call(Subject.FILE, path, (dir, name) -> Native.chmod(dir, name, mode));
  }

  /** Sets a file's user and group. -1 leaves one as it is. */
  public final void chown(String path, int uid, int gid) throws IOException {
    call(Subject.FILE, path, (dir, name) -> Native.chown(dir, name, uid, gid, true));
  }

  /** As {@link #chown}, on a link itself. */
  public final void lchown(String path, int uid, int gid) throws IOException {
    call(Subject.FILE, path, (dir, name) -> Native.chown(dir, name, uid, gid, false));
  }

  /** Sets a file's times, to the nanosecond. Null leaves one as it is. */
  public final void setTimes(String path, FileTime modified, FileTime accessed) throws IOException {
    times(path, Timespec.of(modified), Timespec.of(accessed), true);
  }

  /** As {@link #setTimes}, on a link itself. */
  public final void lsetTimes(String path, FileTime modified, FileTime accessed)
      throws IOException {
    times(path, Timespec.of(modified), Timespec.of(accessed), false);
  }

  /** Sets both of a file's times to the file system's now, which needs only the right to write. */
  public final void setTimesToNow(String path) throws IOException {
    times(path, Timespec.NOW, Timespec.NOW, true);
  }

  /** As {@link #setTimesToNow}, on a link itself. */
  public final void lsetTimesToNow(String path) throws IOException {
    times(path, Timespec.NOW, Timespec.NOW, false);
  }

  /**
   * Cuts a file to {@code size}, or extends it with zeros.
   *
   * @throws IllegalArgumentException if the size is negative
   */
  public final void truncate(String path, long size) throws IOException {
    Checks.notNegative(size, "size");
    call(Subject.FILE, path, (dir, name) -> Native.truncate(dir, name, size));
  }

  /** Flushes a readable file, or a directory's entries, to the device. */
  public final void fsync(String path) throws IOException {
    call(Subject.FILE, path, Native::fsync);
  }

  /**
   * Reads a file to its end, whatever size it reports.
   *
   * @throws OutOfMemoryError if no array can hold it
   */
  public final byte[] readAllBytes(String path) throws IOException {
    return Contents.readAll(this, path);
  }

  /** As {@link #readAllBytes(String)}, for a path that is encoded already. */
  public final byte[] readAllBytes(NativeString path) throws IOException {
    return Contents.readAll(this, path);
  }

  /** Creates a file, or empties the one that is there, and writes {@code bytes} to it. */
  public final void write(String path, byte[] bytes) throws IOException {
    Objects.requireNonNull(bytes, "bytes");
    call(Subject.FILE, path, (dir, name) -> Native.writeFile(dir, name, bytes, false));
  }

  /**
   * Writes a temporary file beside {@code path}, flushes it, and renames it to {@code path}. A
   * crash leaves the old or the new contents, and an exception from the system leaves the old. To
   * make the new ones outlast a crash, {@link #fsync} the directory afterwards.
   *
   * <p>A replaced file passes on its mode, and its owner as far as the caller may give files away.
   * Its extended attributes and other hard links are not carried over. A link at {@code path} is
   * replaced, not followed. A pipe, socket or device gives {@code EINVAL}.
   */
  public final void writeAtomically(String path, byte[] bytes) throws IOException {
    Objects.requireNonNull(bytes, "bytes");
    call(Subject.FILE, path, (dir, name) -> Native.writeFile(dir, name, bytes, true));
  }

  /**
   * Copies a file's contents as {@code cp} does: links are followed, an existing {@code to} is
   * overwritten and keeps its mode, and a new one gets the source's permissions. If both name one
   * file, nothing happens. After a failure {@code to} may be incomplete.
   */
  public final void copy(String from, String to) throws IOException {
    call(Subject.FILE, from, to, Native::copy);
  }

  /**
   * Opens a file, with the options of {@link java.nio.file.Files#newByteChannel(java.nio.file.Path,
   * OpenOption...)}.
   */
  public final NativeChannel newByteChannel(String path, OpenOption... options) throws IOException {
    return Contents.open(this, path, OpenFlags.forChannel(options));
  }

  /** Opens an unbuffered stream, with the options of {@link java.nio.file.Files#newInputStream}. */
  public final InputStream newInputStream(String path, OpenOption... options) throws IOException {
    return Contents.inputStream(Contents.open(this, path, OpenFlags.forInput(options)));
  }

  /**
   * Opens an unbuffered stream, with the options of {@link java.nio.file.Files#newOutputStream}.
   */
  public final OutputStream newOutputStream(String path, OpenOption... options) throws IOException {
    return Channels.newOutputStream(Contents.open(this, path, OpenFlags.forOutput(options)));
  }

  /** Opens a directory, following links, so that later calls pay for its path only once. */
  public final NativeDirectory openDirectory(String path) throws IOException {
    NativeDirectory directory = new NativeDirectory(encoding, new Descriptor(path));
    openInto(
        directory.anchor,
        Subject.DIRECTORY,
        path,
        (dir, name) -> directory.anchor.adopt(Native.openDirectory(dir, name)));
    return directory;
  }

  /** Written out without a lambda, so that it allocates nothing even in the interpreter. */
  private Stat attributes(Object path, boolean follow, boolean orNull) throws IOException {
    Objects.requireNonNull(path, "path");
    int dir = enter();
    try (Frame frame = FramePool.acquire()) {
      long status =
          Native.stat(dir, frame.first(path, encoding), follow, frame.attributesAddress());
      if (orNull && Failures.isAbsence(status)) {
        return null;
      }
      check(status, Subject.FILE, path);
      return frame.attributes();
    } finally {
      Reference.reachabilityFence(path);
      exit();
    }
  }

  private String target(Object path) throws IOException {
    Object[] out = new Object[1];
    call(Subject.LINK, path, (dir, name) -> Native.readlink(dir, name, out));
    return Transcoder.decode((byte[]) out[0], encoding);
  }

  private List<DirEntry> entries(Object path) throws IOException {
    Object[] out = new Object[1];
    long count = call(Subject.DIRECTORY, path, (dir, name) -> Native.readdir(dir, name, out));
    return DirEntry.parse((byte[]) out[0], (int) count, encoding);
  }

  private void times(String path, Timespec modified, Timespec accessed, boolean follow)
      throws IOException {
    call(
        Subject.FILE,
        path,
        (dir, name) ->
            Native.setTimes(
                dir,
                name,
                modified.seconds(),
                modified.nanos(),
                accessed.seconds(),
                accessed.nanos(),
                follow));
  }

  private static int accessBits(AccessMode[] modes) {
    int bits = 0;
    for (AccessMode mode : modes) {
      bits |=
          switch (mode) {
            case READ -> 4;
            case WRITE -> 2;
            case EXECUTE -> 1;
          };
    }
    return bits;
  }

  final void renameWith(String from, PathCalls destination, String to, int how) throws IOException {
    call(
        Subject.RENAME,
        from,
        to,
        (dir, first, second) -> {
          int toDir = destination.enter();
          try {
            return Native.rename(dir, first, toDir, second, how);
          } finally {
            destination.exit();
          }
        });
  }

  /** Makes a call that fills {@code descriptor}, and closes that again if the call throws. */
  final void openInto(Descriptor descriptor, Subject subject, String path, OnePath open)
      throws IOException {
    try {
      call(subject, path, open);
    } catch (IOException | RuntimeException | Error failure) {
      descriptor.close();
      throw failure;
    }
  }

  final long call(Subject subject, Object path, OnePath call) throws IOException {
    Objects.requireNonNull(path, "path");
    int dir = enter();
    try {
      if (path instanceof NativeString encoded) {
        return check(call.call(dir, encoded.operand(encoding)), subject, path);
      }
      try (Frame frame = FramePool.acquire()) {
        return check(call.call(dir, frame.first(path, encoding)), subject, path);
      }
    } finally {
      Reference.reachabilityFence(path);
      exit();
    }
  }

  final long call(Subject subject, String file, String other, TwoPaths call) throws IOException {
    Objects.requireNonNull(file, "path");
    Objects.requireNonNull(other, "path");
    int dir = enter();
    try (Frame frame = FramePool.acquire()) {
      long status = call.call(dir, frame.first(file, encoding), frame.second(other, encoding));
      return Failures.check(status, subject, file, other);
    } finally {
      exit();
    }
  }

  final long check(long status, Subject subject, Object path) throws IOException {
    if (status >= 0) {
      return status;
    }
    String text = path instanceof NativeString encoded ? encoded.describe(encoding) : (String) path;
    throw Failures.of(status, subject, text, null);
  }

  private int enter() throws IOException {
    return anchor == null ? Native.CWD : anchor.enter();
  }

  private void exit() throws IOException {
    if (anchor != null) {
      anchor.exit();
    }
  }
}
