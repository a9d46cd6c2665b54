package dev.nulpad;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.choice.BackendChoice;
import dev.nulpad.internal.jobs.AtomicWrite;
import dev.nulpad.internal.jobs.Copy;
import dev.nulpad.internal.model.Timespec;
import dev.nulpad.internal.spi.OpenFlags;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.spi.RenameModes;
import dev.nulpad.internal.stream.Channel;
import dev.nulpad.internal.stream.FileInput;
import dev.nulpad.internal.stream.FileOutput;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessMode;
import java.nio.file.OpenOption;
import java.nio.file.attribute.FileTime;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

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
  private final Encoding encoding;

  PathCalls(Encoding encoding) {
    this.encoding = encoding;
  }

  /** The back end's calls, from this directory and in this encoding. */
  abstract PathOps ops();

  /** Returns the encoding of the strings that these calls take and give. */
  public final Encoding encoding() {
    return encoding;
  }

  /** Returns a file's attributes, following links. */
  public final Stat stat(String path) throws IOException {
    return Stat.ofFound(ops().stat(path(path), true, false));
  }

  /** As {@link #stat(String)}, for a path that is encoded already. */
  public final Stat stat(NativeString path) throws IOException {
    return Stat.ofFound(ops().stat(path.encoded, true, false));
  }

  /** Returns a file's attributes, or a link's own. */
  public final Stat lstat(String path) throws IOException {
    return Stat.ofFound(ops().stat(path(path), false, false));
  }

  /** As {@link #lstat(String)}, for a path that is encoded already. */
  public final Stat lstat(NativeString path) throws IOException {
    return Stat.ofFound(ops().stat(path.encoded, false, false));
  }

  /**
   * As {@link #stat(String)}, but gives null, without allocating, for {@code ENOENT} and {@code
   * ENOTDIR}.
   */
  public final @Nullable Stat statOrNull(String path) throws IOException {
    return Stat.of(ops().stat(path(path), true, true));
  }

  /** As {@link #statOrNull(String)}, for a path that is encoded already. */
  public final @Nullable Stat statOrNull(NativeString path) throws IOException {
    return Stat.of(ops().stat(path.encoded, true, true));
  }

  /**
   * As {@link #lstat(String)}, but gives null, without allocating, for {@code ENOENT} and {@code
   * ENOTDIR}.
   */
  public final @Nullable Stat lstatOrNull(String path) throws IOException {
    return Stat.of(ops().stat(path(path), false, true));
  }

  /** As {@link #lstatOrNull(String)}, for a path that is encoded already. */
  public final @Nullable Stat lstatOrNull(NativeString path) throws IOException {
    return Stat.of(ops().stat(path.encoded, false, true));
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
   * Behind a directory that may not be searched the answer is false.
   *
   * @throws IOException for any other failure, such as a loop of links
   */
  public final boolean access(String path, AccessMode... modes) throws IOException {
    return ops().access(path(path), rights(modes));
  }

  /** Returns a link's whole target, exactly as it is stored. */
  public final String readlink(String path) throws IOException {
    return ops().readlink(path(path));
  }

  /** As {@link #readlink(String)}, for a path that is encoded already. */
  public final String readlink(NativeString path) throws IOException {
    return ops().readlink(path.encoded);
  }

  /**
   * Returns all of a directory's entries but {@code .} and {@code ..}, unmodifiable and in no
   * order.
   */
  public final List<DirEntry> readdir(String path) throws IOException {
    return Collections.unmodifiableList(ops().readdir(path(path), DirEntry::new));
  }

  /** As {@link #readdir(String)}, for a path that is encoded already. */
  public final List<DirEntry> readdir(NativeString path) throws IOException {
    return Collections.unmodifiableList(ops().readdir(path.encoded, DirEntry::new));
  }

  /** Makes a directory. Returns false if the name is taken, by a file of any type. */
  public final boolean mkdir(String path, int mode) throws IOException {
    Checks.mode(mode);
    return ops().mkdir(path(path), mode);
  }

  /**
   * Makes a directory, unless there is one, and its missing parents. Those get {@code mode} plus
   * the owner's rights to write and search.
   */
  public final void mkdirs(String path, int mode) throws IOException {
    Checks.mode(mode);
    ops().mkdirs(path(path), mode);
  }

  /**
   * Makes a named pipe. On macOS a path relative to a {@link NativeDirectory} gives {@code
   * ENOTSUP}.
   */
  public final void mkfifo(String path, int mode) throws IOException {
    Checks.mode(mode);
    ops().mkfifo(path(path), mode);
  }

  /** Removes a file, a link or an empty directory. Returns false if there was none. */
  public final boolean remove(String path) throws IOException {
    return ops().remove(path(path));
  }

  /** Removes a file or a link, which must exist. */
  public final void unlink(String path) throws IOException {
    ops().unlink(path(path));
  }

  /** Removes an empty directory, which must exist. */
  public final void rmdir(String path) throws IOException {
    ops().rmdir(path(path));
  }

  /** Renames atomically, replacing what {@code to} names. Both must be on one file system. */
  public final void rename(String from, String to) throws IOException {
    ops().rename(path(from), ops(), path(to), RenameModes.REPLACE);
  }

  /**
   * Renames atomically, unless {@code to} exists. A file system that cannot gives {@code EINVAL} or
   * {@code ENOTSUP}.
   */
  public final void renameNoReplace(String from, String to) throws IOException {
    ops().rename(path(from), ops(), path(to), RenameModes.NO_REPLACE);
  }

  /**
   * Swaps two existing names atomically. A file system that cannot gives {@code EINVAL} or {@code
   * ENOTSUP}.
   */
  public final void renameExchange(String first, String second) throws IOException {
    ops().rename(path(first), ops(), path(second), RenameModes.EXCHANGE);
  }

  /** Makes a symbolic link named {@code link} that holds {@code target}. */
  public final void symlink(String target, String link) throws IOException {
    ops().symlink(path(target), path(link));
  }

  /** Gives a file, or a link itself, the further name {@code link}. */
  public final void link(String existing, String link) throws IOException {
    ops().link(path(existing), path(link));
  }

  /** Sets a file's mode. */
  public final void chmod(String path, int mode) throws IOException {
    Checks.mode(mode);
    ops().chmod(path(path), mode);
  }

  /** Sets a file's user and group. -1 leaves one as it is. */
  public final void chown(String path, int uid, int gid) throws IOException {
    ops().chown(path(path), uid, gid, true);
  }

  /** As {@link #chown}, on a link itself. */
  public final void lchown(String path, int uid, int gid) throws IOException {
    ops().chown(path(path), uid, gid, false);
  }

  /** Sets a file's times, to the nanosecond. Null leaves one as it is. */
  public final void setTimes(String path, @Nullable FileTime modified, @Nullable FileTime accessed)
      throws IOException {
    ops().setTimes(path(path), Timespec.of(modified), Timespec.of(accessed), true);
  }

  /** As {@link #setTimes}, on a link itself. */
  public final void lsetTimes(String path, @Nullable FileTime modified, @Nullable FileTime accessed)
      throws IOException {
    ops().setTimes(path(path), Timespec.of(modified), Timespec.of(accessed), false);
  }

  /** Sets both of a file's times to the file system's now, which needs only the right to write. */
  public final void setTimesToNow(String path) throws IOException {
    ops().setTimes(path(path), Timespec.now(), Timespec.now(), true);
  }

  /** As {@link #setTimesToNow}, on a link itself. */
  public final void lsetTimesToNow(String path) throws IOException {
    ops().setTimes(path(path), Timespec.now(), Timespec.now(), false);
  }

  /**
   * Cuts a file to {@code size}, or extends it with zeros.
   *
   * @throws IllegalArgumentException if the size is negative
   */
  public final void truncate(String path, long size) throws IOException {
    Checks.notNegative(size, "size");
    ops().truncate(path(path), size);
  }

  /** Flushes a readable file, or a directory's entries, to the device. */
  public final void fsync(String path) throws IOException {
    ops().fsync(path(path));
  }

  /**
   * Reads a file to its end, whatever size it reports.
   *
   * @throws OutOfMemoryError if no array can hold it
   */
  public final byte[] readAllBytes(String path) throws IOException {
    return ops().readAllBytes(path(path));
  }

  /** As {@link #readAllBytes(String)}, for a path that is encoded already. */
  public final byte[] readAllBytes(NativeString path) throws IOException {
    return ops().readAllBytes(path.encoded);
  }

  /** Creates a file, or empties the one that is there, and writes {@code bytes} to it. */
  public final void write(String path, byte[] bytes) throws IOException {
    ops().write(path(path), Objects.requireNonNull(bytes, "bytes"));
  }

  /**
   * Writes a temporary file beside {@code path}, flushes it, and renames it to {@code path}. A
   * crash leaves the old or the new contents, and an exception from the system leaves the old. To
   * make the new ones outlast a crash, {@link #fsync} the directory afterwards.
   *
   * <p>A replaced file passes on its mode, its ACL and its security label, and its owner as far as
   * the caller may give files away. Where one of them cannot be passed on, access is narrowed,
   * never widened. Other extended attributes and hard links are not carried over. A link at {@code
   * path} is replaced, not followed, by a file that gives no more access than the link did. A pipe,
   * socket or device gives {@code EINVAL}.
   */
  public final void writeAtomically(String path, byte[] bytes) throws IOException {
    AtomicWrite.run(
        BackendChoice.engine(),
        ops(),
        encoding.codec(),
        path(path),
        Objects.requireNonNull(bytes, "bytes"));
  }

  /**
   * Copies a file's contents as {@code cp} does: links are followed, holes stay holes on Linux, an
   * existing {@code to} is overwritten in place and keeps its mode, and a new one gets the source's
   * permissions. Unlike {@code cp}, it creates the target of a dangling link at {@code to}, and
   * does nothing if both name one file. After a failure {@code to} may hold part of the new
   * contents and the rest of the old.
   */
  public final void copy(String from, String to) throws IOException {
    Copy.contents(BackendChoice.engine(), ops(), encoding.codec(), path(from), path(to));
  }

  /**
   * Opens a file, with the options of {@link java.nio.file.Files#newByteChannel(java.nio.file.Path,
   * OpenOption...)}.
   */
  public final NativeChannel newByteChannel(String path, OpenOption... options) throws IOException {
    return new NativeChannel(open(path, OpenFlags.forChannel(options)));
  }

  /** Opens an unbuffered stream, with the options of {@link java.nio.file.Files#newInputStream}. */
  public final InputStream newInputStream(String path, OpenOption... options) throws IOException {
    return FileInput.on(open(path, OpenFlags.forInput(options)));
  }

  /**
   * Opens an unbuffered stream, with the options of {@link java.nio.file.Files#newOutputStream}.
   */
  public final OutputStream newOutputStream(String path, OpenOption... options) throws IOException {
    return FileOutput.on(open(path, OpenFlags.forOutput(options)));
  }

  /** Opens a directory, following links, so that later calls pay for its path only once. */
  public final NativeDirectory openDirectory(String path) throws IOException {
    return new NativeDirectory(encoding, ops().openDirectory(path(path)));
  }

  static String path(String path) {
    return Objects.requireNonNull(path, "path");
  }

  private Channel open(String path, int flags) throws IOException {
    return new Channel(ops().open(path(path), flags), flags);
  }

  private static int rights(AccessMode[] modes) {
    int rights = 0;
    for (AccessMode mode : modes) {
      Objects.requireNonNull(mode, "mode");
      rights |= mode == AccessMode.READ ? 4 : mode == AccessMode.WRITE ? 2 : 1;
    }
    return rights;
  }
}
