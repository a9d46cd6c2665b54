package dev.nulpad.internal.jni;

import java.util.function.BiFunction;
import java.util.function.LongPredicate;

/**
 * The library's file calls. They trust their arguments, so they are never public.
 *
 * <p>Each returns a result that is not negative or a status for {@link Failures}. A string is an
 * operand from {@link Operands}, {@code dir} is an open descriptor or {@link Protocol#CWD}, and
 * {@code runs} come from {@code RecordStore}. Results that are objects are left in {@code out}.
 */
final class Native {
  private Native() {}

  /** Gives the name and the message. */
  static native long describeErrno(int code, Object[] out);

  // paths.rs

  static native long stat(int dir, long path, boolean follow, long attributes);

  /** Returns the number of entries, and gives them in the format of {@code listing.rs}. */
  static native long readdir(int dir, long path, Object[] out);

  static native long readlink(int dir, long path, Object[] out);

  static native long realpath(long path, Object[] out);

  static native long access(int dir, long path, int modes);

  static native long mkdir(int dir, long path, int mode);

  static native long mkdirs(int dir, long path, int mode);

  static native long mkfifo(int dir, long path, int mode);

  static native long remove(int dir, long path);

  static native long unlink(int dir, long path);

  static native long rmdir(int dir, long path);

  static native long rename(int fromDir, long from, int toDir, long to, int how);

  static native long symlink(int dir, long link, long target);

  static native long link(int dir, long link, int existingDir, long existing);

  static native long chmod(int dir, long path, int mode);

  static native long chown(int dir, long path, int user, int group, boolean follow);

  static native long setTimes(
      int dir,
      long path,
      long modified,
      int modifiedNanos,
      long accessed,
      int accessedNanos,
      boolean follow);

  static native long truncate(int dir, long path, long size);

  static native long fsync(int dir, long path);

  static native long getxattr(long path, long name, boolean follow, Object[] out);

  static native long setxattr(long path, long name, byte[] value, boolean follow);

  static native long listxattr(long path, boolean follow, Object[] out);

  static native long removexattr(long path, long name, boolean follow);

  // contents.rs

  static native long open(int dir, long path, int flags);

  static native long openDirectory(int dir, long path);

  static native long close(int file);

  /** Reads once. Returns 0 at the end. */
  static native long read(int file, byte[] bytes, int start, int length);

  static native long readDirect(int file, long address, int length);

  /** Writes once. Returns the count. */
  static native long write(int file, byte[] bytes, int start, int length);

  static native long writeDirect(int file, long address, int length);

  static native long size(int file);

  static native long pending(int file);

  /** Returns the position, after setting it unless {@code position} is negative. */
  static native long seek(int file, long position);

  static native long setSize(int file, long size);

  static native long sync(int file);

  static native long fstat(int file, long attributes);

  static native long writeFile(int dir, long path, byte[] bytes);

  static native long replaceFile(
      int dir, long path, byte[] bytes, int mode, boolean inherits, int user, int group);

  static native long copy(int dir, long from, long to);

  // bulk.rs

  /** Gives the columns of the attributes. */
  static native long statAll(
      long[] runs, boolean follow, int threads, int cores, LongPredicate monitor, Object[] out);

  /** Returns 0, or the first failure's position in the high half and its errno in the low. */
  static native long symlinkAll(
      long[] targetRuns, long[] linkRuns, int threads, int cores, LongPredicate monitor);

  /** Gives the columns, then the names, their ends, the kinds, the parents and the failures. */
  static native long scan(
      long root,
      int flags,
      int maxDepth,
      long[] skippedRuns,
      int[] glob,
      boolean latin1,
      BiFunction<int[], byte[], Object[]> answers,
      int threads,
      int cores,
      LongPredicate monitor,
      Object[] out);

  // directories.rs

  static native long copyEntry(long from, long to, int flags, LongPredicate monitor);

  /** Opens for reading, and never waits on a pipe. */
  static native long openToRead(int dir, long path, boolean follow, boolean isDirectory);

  /** Returns a number that tells the directory's mount from any other. */
  static native long mountOf(int dir);

  /**
   * Opens a directory, if need be by unlocking it. It must be in {@code mount}, unless that is -1.
   */
  static native long enter(int dir, long name, long mount);

  /**
   * As {@link #readdir}, from the descriptor's position. Types that it does not give are unknown.
   */
  static native long list(int dir, Object[] out);

  static native long isLinkTo(int dir, long link, long target);

  static native long fchmod(int file, int mode);

  static native long create(int dir, long name, byte[] contents);

  static native long mkdirOver(int dir, long name, int mode, int flags);

  /** Returns what it has learnt about {@code dir}, for the next call. That starts at 0. */
  static native long copyLeaf(
      int fromDir,
      long from,
      int kind,
      int dir,
      long name,
      int flags,
      int learnt,
      LongPredicate monitor);

  static native long copyAttributes(int from, int to, long accessed, int accessedNanos);

  // inotify.rs

  static native long inotifyOpen();

  /** Returns the number of the watch. */
  static native long inotifyAdd(int queue, long path, int mask);

  static native long inotifyRemove(int queue, int watch);

  static native long wakeUpOpen();

  /** Returns a bit for each of the three descriptors that is ready, the first in the lowest. */
  static native long inotifyWait(int queue, int mounts, int wakeUp, int millis);

  // walk.rs

  static native long walkOpen(
      long root,
      int flags,
      int maxDepth,
      long[] skippedRuns,
      int[] glob,
      boolean latin1,
      BiFunction<int[], byte[], Object[]> answers);

  /** Gives a batch of entries and failures. Returns 0 if it is the last. */
  static native long walkNext(
      long handle, boolean skip, BiFunction<int[], byte[], Object[]> answers, Object[] out);

  static native long walkClose(long handle);
}
