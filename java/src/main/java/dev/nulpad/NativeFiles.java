package dev.nulpad;

import dev.nulpad.Failures.Subject;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/**
 * The system's path calls, for one {@link Encoding}. Immutable and thread-safe. {@link PathCalls}
 * has the calls on single paths and the exceptions that all calls share.
 *
 * <pre>{@code
 * NativeFiles files = NativeFiles.utf8();
 * long size = files.stat("README.md").size();
 * Tree sources = files.scan("src");
 * }</pre>
 *
 * <p>The bulk calls are {@code statAll}, {@code lstatAll}, {@code symlinkAll}, {@code scan}, {@code
 * walk} and the tree deletes. If the calling thread is interrupted they end with {@link
 * java.io.InterruptedIOException}, and leave its interrupt status set.
 */
public final class NativeFiles extends PathCalls {
  private static final NativeFiles UTF_8 = new NativeFiles(Encoding.UTF_8, 0);
  private static final NativeFiles LATIN_1 = new NativeFiles(Encoding.LATIN_1, 0);

  /** 0 stands for the available processors. */
  private final int threads;

  private NativeFiles(Encoding encoding, int threads) {
    super(encoding, null);
    this.threads = threads;
  }

  /** Returns the calls for names in {@link Encoding#UTF_8}. */
  public static NativeFiles utf8() {
    return UTF_8;
  }

  /** Returns the calls for names in {@link Encoding#LATIN_1}. */
  public static NativeFiles latin1() {
    return LATIN_1;
  }

  /**
   * Returns these calls with a limit on the threads of each bulk call, the calling thread included.
   * Threads start only when the work is large enough, and none outlives its call. At most 64 are
   * used, and fewer under a low descriptor limit.
   *
   * @throws IllegalArgumentException if {@code threads} is below 1
   */
  public NativeFiles withThreads(int threads) {
    if (threads < 1) {
      throw new IllegalArgumentException("threads is below 1: " + threads);
    }
    return new NativeFiles(encoding(), threads);
  }

  /** Returns the limit of {@link #withThreads}, which by default is the available processors. */
  public int threads() {
    return threads == 0 ? Runtime.getRuntime().availableProcessors() : threads;
  }

  /** Returns an existing file's absolute path, with no link, {@code .} or {@code ..} in it. */
  public String realpath(String path) throws IOException {
    Object[] out = new Object[1];
    call(Subject.FILE, path, (dir, name) -> Native.realpath(name, out));
    return Transcoder.decode((byte[]) out[0], encoding());
  }

  /**
   * Returns the whole value of an extended attribute, such as {@code user.digest}, or null if it is
   * absent.
   */
  public byte[] getxattr(String path, String name) throws IOException {
    return xattr(path, name, true);
  }

  /** As {@link #getxattr}, on a link itself. */
  public byte[] lgetxattr(String path, String name) throws IOException {
    return xattr(path, name, false);
  }

  /** Creates or replaces an extended attribute. */
  public void setxattr(String path, String name, byte[] value) throws IOException {
    putXattr(path, name, value, true);
  }

  /** As {@link #setxattr}, on a link itself. */
  public void lsetxattr(String path, String name, byte[] value) throws IOException {
    putXattr(path, name, value, false);
  }

  /** Returns the names of a file's extended attributes, unmodifiable and in no order. */
  public List<String> listxattr(String path) throws IOException {
    return xattrNames(path, true);
  }

  /** As {@link #listxattr}, on a link itself. */
  public List<String> llistxattr(String path) throws IOException {
    return xattrNames(path, false);
  }

  /** Removes an extended attribute. Returns false if it was absent. */
  public boolean removexattr(String path, String name) throws IOException {
    return dropXattr(path, name, true);
  }

  /** As {@link #removexattr}, on a link itself. */
  public boolean lremovexattr(String path, String name) throws IOException {
    return dropXattr(path, name, false);
  }

  /**
   * Returns, for each path, what {@link #stat(String)} would give or fail with. The paths may come
   * in any order.
   *
   * @throws java.nio.file.InvalidPathException with the position, if a path is refused; no path has
   *     then been touched
   */
  public StatBatch statAll(List<String> paths) throws IOException {
    return Batches.stat(this, paths, true);
  }

  /** As {@link #statAll(List)}, for the strings that the list holds when the call starts. */
  public StatBatch statAll(NativeStrings paths) throws IOException {
    return Batches.stat(this, paths, true);
  }

  /** As {@link #statAll(List)}, with {@link #lstat(String)}. */
  public StatBatch lstatAll(List<String> paths) throws IOException {
    return Batches.stat(this, paths, false);
  }

  /** As {@link #lstatAll(List)}, for the strings that the list holds when the call starts. */
  public StatBatch lstatAll(NativeStrings paths) throws IOException {
    return Batches.stat(this, paths, false);
  }

  /**
   * Makes each of {@code links} a symbolic link to the target at the same position.
   *
   * <p>All missing parent directories are made first, with mode 0777, so no link is made through
   * another of the same call. If a string is refused or too long, nothing is made. If a directory
   * fails, no link is made. If a link fails, the others are made. The exception is that of the
   * first position that failed.
   *
   * @throws IllegalArgumentException if the lists differ in size
   */
  public void symlinkAll(List<String> targets, List<String> links) throws IOException {
    Batches.symlink(this, targets, links);
  }

  /** As {@link #symlinkAll(List, List)}, for strings that are encoded already. */
  public void symlinkAll(NativeStrings targets, NativeStrings links) throws IOException {
    Batches.symlink(this, targets, links);
  }

  /** Returns {@link #scan(String, ScanOptions)} with {@link ScanOptions#defaults}. */
  public Tree scan(String root) throws IOException {
    return scan(root, ScanOptions.defaults());
  }

  /**
   * Lists the tree below a directory, at any depth. The root may be a link to a directory. Entries
   * that vanish meanwhile are left out, and those that fail go to {@link Tree#errors}.
   *
   * @throws IOException if the root cannot be read
   */
  public Tree scan(String root, ScanOptions options) throws IOException {
    return Trees.scan(this, root, options);
  }

  /** Runs {@link #walk(String, ScanOptions, TreeVisitor)} with {@link ScanOptions#defaults}. */
  public void walk(String root, TreeVisitor visitor) throws IOException {
    walk(root, ScanOptions.defaults(), visitor);
  }

  /**
   * Hands the entries that {@link #scan(String, ScanOptions)} would list to a visitor, depth first,
   * on the calling thread alone. Memory grows with the depth, not with the number of entries; a
   * directory's names are held whole only if they are sorted or lie over 24 levels up.
   */
  public void walk(String root, ScanOptions options, TreeVisitor visitor) throws IOException {
    Trees.walk(this, root, options, visitor);
  }

  /**
   * Deletes a file, a link, or a directory with all below it. What is already gone counts as
   * deleted.
   *
   * <p>No link is followed, not even if the path ends in a slash, and no mount is entered: a mount
   * point fails with {@code EBUSY}. Directories of the tree get the owner's permissions back where
   * their lack blocks the work. After a failure the rest is still deleted, and the first failure is
   * thrown.
   *
   * @throws java.nio.file.FileSystemException with {@code EINVAL} for the file system's root, the
   *     empty string, and a path that ends in {@code .} or {@code ..}
   */
  public void deleteTree(String path) throws IOException {
    Trees.delete(this, path, false);
  }

  /**
   * Deletes everything in a directory, as {@link #deleteTree} would. The directory stays, with its
   * mode, and may be a mount point. If it is absent, nothing happens.
   *
   * @throws java.nio.file.NotDirectoryException if it is a link or another kind of file
   * @throws java.nio.file.FileSystemException with {@code EINVAL} for the file system's root and
   *     the empty string
   */
  public void deleteTreesBelow(String directory) throws IOException {
    Trees.delete(this, directory, true);
  }

  private byte[] xattr(String path, String name, boolean follow) throws IOException {
    Object[] out = new Object[1];
    call(Subject.FILE, path, name, (dir, file, key) -> Native.getxattr(file, key, follow, out));
    return (byte[]) out[0];
  }

  private void putXattr(String path, String name, byte[] value, boolean follow) throws IOException {
    Objects.requireNonNull(value, "value");
    call(Subject.FILE, path, name, (dir, file, key) -> Native.setxattr(file, key, value, follow));
  }

  private boolean dropXattr(String path, String name, boolean follow) throws IOException {
    return call(Subject.FILE, path, name, (dir, file, key) -> Native.removexattr(file, key, follow))
        != 0;
  }

  private List<String> xattrNames(String path, boolean follow) throws IOException {
    Object[] out = new Object[1];
    call(Subject.FILE, path, (dir, file) -> Native.listxattr(file, follow, out));
    String terminated = Transcoder.decode((byte[]) out[0], encoding());
    return terminated.isEmpty() ? List.of() : List.of(terminated.split("\0"));
  }
}
