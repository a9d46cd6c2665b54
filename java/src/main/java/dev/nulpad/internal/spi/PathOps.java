package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Timespec;
import dev.nulpad.internal.strings.store.RecordView;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The calls on one or two paths, from one directory and in one encoding. The public classes
 * document each.
 */
public interface PathOps {
  /** Makes the public form of a directory entry. */
  interface EntryFactory<T> {
    T of(String name, int kind);
  }

  /** With {@code orNull}, a file that is absent gives null. */
  @Nullable Attributes stat(String path, boolean follow, boolean orNull) throws IOException;

  @Nullable Attributes stat(RecordView path, boolean follow, boolean orNull) throws IOException;

  /** {@code rights} has the bits of one octal digit of a mode. */
  boolean access(String path, int rights) throws IOException;

  String readlink(String path) throws IOException;

  String readlink(RecordView path) throws IOException;

  <T> List<T> readdir(String path, EntryFactory<T> entries) throws IOException;

  <T> List<T> readdir(RecordView path, EntryFactory<T> entries) throws IOException;

  boolean mkdir(String path, int mode) throws IOException;

  void mkdirs(String path, int mode) throws IOException;

  void mkfifo(String path, int mode) throws IOException;

  boolean remove(String path) throws IOException;

  void unlink(String path) throws IOException;

  void rmdir(String path) throws IOException;

  /** {@code destination} is of the same back end, and {@code how} one of {@link RenameModes}. */
  void rename(String from, PathOps destination, String to, int how) throws IOException;

  void symlink(String target, String link) throws IOException;

  void link(String existing, String link) throws IOException;

  void chmod(String path, int mode) throws IOException;

  void chown(String path, int uid, int gid, boolean follow) throws IOException;

  void setTimes(String path, Timespec modified, Timespec accessed, boolean follow)
      throws IOException;

  void truncate(String path, long size) throws IOException;

  void fsync(String path) throws IOException;

  byte[] readAllBytes(String path) throws IOException;

  byte[] readAllBytes(RecordView path) throws IOException;

  void write(String path, byte[] bytes) throws IOException;

  /**
   * Writes and flushes a file beside {@code path}, and renames it there.
   *
   * @param model the attributes of the file that {@code path} leads to, whose owner and ACL are
   *     passed on with {@code mode}. If it is null, the umask applies to {@code mode}.
   */
  void replace(String path, byte[] bytes, int mode, @Nullable Attributes model) throws IOException;

  void copy(String from, String to) throws IOException;

  /** {@code flags} are {@link OpenFlags}. */
  OpenFile open(String path, int flags) throws IOException;

  PathOps openDirectory(String path) throws IOException;

  // These five are asked only of the working directory.

  String realpath(String path) throws IOException;

  byte @Nullable [] getxattr(String path, String name, boolean follow) throws IOException;

  void setxattr(String path, String name, byte[] value, boolean follow) throws IOException;

  List<String> listxattr(String path, boolean follow) throws IOException;

  boolean removexattr(String path, String name, boolean follow) throws IOException;

  // These two are asked only of a directory that was opened.

  boolean isOpen();

  void close() throws IOException;
}
