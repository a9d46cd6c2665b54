package dev.nulpad;

import java.nio.ByteBuffer;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** A file's attributes at one moment. Immutable, and equal to another if every attribute is. */
public final class Stat implements BasicFileAttributes {
  // The words of attributes.rs. Those that hold two values have the first in the low half.
  static final int DEVICE = 0;
  static final int INODE = 1;
  static final int SIZE = 2;
  static final int MODE_AND_LINKS = 3;
  static final int USER_AND_GROUP = 4;
  static final int MODIFIED = 5;
  static final int CHANGED = 6;
  static final int ACCESSED = 7;
  static final int MODIFIED_AND_CHANGED_NANOS = 8;
  static final int ACCESSED_NANOS_AND_ERRNO = 9;
  static final int WORDS = 10;

  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private final long device;
  private final long inode;
  private final long size;
  private final long modeAndLinks;
  private final long userAndGroup;
  private final long modified;
  private final long changed;
  private final long accessed;
  private final long modifiedAndChangedNanos;
  private final int accessedNanos;

  private record FileKey(long device, long inode) {}

  Stat(ByteBuffer words, int start) {
    device = words.getLong(start + 8 * DEVICE);
    inode = words.getLong(start + 8 * INODE);
    size = words.getLong(start + 8 * SIZE);
    modeAndLinks = words.getLong(start + 8 * MODE_AND_LINKS);
    userAndGroup = words.getLong(start + 8 * USER_AND_GROUP);
    modified = words.getLong(start + 8 * MODIFIED);
    changed = words.getLong(start + 8 * CHANGED);
    accessed = words.getLong(start + 8 * ACCESSED);
    modifiedAndChangedNanos = words.getLong(start + 8 * MODIFIED_AND_CHANGED_NANOS);
    accessedNanos = (int) words.getLong(start + 8 * ACCESSED_NANOS_AND_ERRNO);
  }

  Stat(long[][] columns, int row) {
    device = columns[DEVICE][row];
    inode = columns[INODE][row];
    size = columns[SIZE][row];
    modeAndLinks = columns[MODE_AND_LINKS][row];
    userAndGroup = columns[USER_AND_GROUP][row];
    modified = columns[MODIFIED][row];
    changed = columns[CHANGED][row];
    accessed = columns[ACCESSED][row];
    modifiedAndChangedNanos = columns[MODIFIED_AND_CHANGED_NANOS][row];
    accessedNanos = (int) columns[ACCESSED_NANOS_AND_ERRNO][row];
  }

  /** Returns the file's type. */
  public FileType type() {
    return typeOf(modeAndLinks);
  }

  /** Returns the permission, set-id and sticky bits, as {@code chmod} takes them: 0 to 07777. */
  public int mode() {
    return modeOf(modeAndLinks);
  }

  /** Returns the file's number on its device. */
  public long inode() {
    return inode;
  }

  /** Returns the device that holds the file. */
  public long device() {
    return device;
  }

  /** Returns the number of hard links. */
  public long linkCount() {
    return modeAndLinks >>> 32;
  }

  /** Returns the owner's user ID. IDs from 2<sup>31</sup> up are negative. */
  public int uid() {
    return (int) userAndGroup;
  }

  /** Returns the group ID. IDs from 2<sup>31</sup> up are negative. */
  public int gid() {
    return (int) (userAndGroup >>> 32);
  }

  /** Returns the size in bytes. */
  @Override
  public long size() {
    return size;
  }

  /** Returns when the contents last changed, to the nanosecond. */
  @Override
  public FileTime lastModifiedTime() {
    return time(modified, (int) modifiedAndChangedNanos);
  }

  /** Returns when the file was last read, to the nanosecond. */
  @Override
  public FileTime lastAccessTime() {
    return time(accessed, accessedNanos);
  }

  /** Returns when the contents or the attributes last changed, to the nanosecond. */
  public FileTime changeTime() {
    return time(changed, (int) (modifiedAndChangedNanos >>> 32));
  }

  /** Returns {@link #lastModifiedTime}, because {@code stat} has no time of birth. */
  @Override
  public FileTime creationTime() {
    return lastModifiedTime();
  }

  /**
   * Returns {@link #lastModifiedTime} as nanoseconds since 1970. Before 1677 and after 2262 this is
   * the smallest or the largest {@code long}.
   */
  public long modifiedNanos() {
    return nanos(modified, (int) modifiedAndChangedNanos);
  }

  /** Returns {@link #changeTime} in the form of {@link #modifiedNanos}. */
  public long changedNanos() {
    return nanos(changed, (int) (modifiedAndChangedNanos >>> 32));
  }

  /** Returns whether the type is {@link FileType#FILE}. */
  @Override
  public boolean isRegularFile() {
    return type() == FileType.FILE;
  }

  /** Returns whether the type is {@link FileType#DIRECTORY}. */
  @Override
  public boolean isDirectory() {
    return type() == FileType.DIRECTORY;
  }

  /** Returns whether the type is {@link FileType#SYMLINK}. */
  @Override
  public boolean isSymbolicLink() {
    return type() == FileType.SYMLINK;
  }

  /** Returns whether this is neither a regular file, a directory nor a link. */
  @Override
  public boolean isOther() {
    return !isRegularFile() && !isDirectory() && !isSymbolicLink();
  }

  /** Returns a key that equals another {@code Stat}'s if the device and the inode are the same. */
  @Override
  public Object fileKey() {
    return new FileKey(device, inode);
  }

  /** Returns whether {@code other} is a {@code Stat} with the same value for every attribute. */
  @Override
  public boolean equals(Object other) {
    return other instanceof Stat stat && Arrays.equals(words(), stat.words());
  }

  /** Returns a hash of the attributes. */
  @Override
  public int hashCode() {
    return Arrays.hashCode(words());
  }

  /** Returns a summary for people. Its form may change. */
  @Override
  public String toString() {
    return type()
        + " mode=0"
        + Integer.toOctalString(mode())
        + " size="
        + size
        + " inode="
        + inode
        + " modified="
        + lastModifiedTime();
  }

  private long[] words() {
    return new long[] {
      device,
      inode,
      size,
      modeAndLinks,
      userAndGroup,
      modified,
      changed,
      accessed,
      modifiedAndChangedNanos,
      accessedNanos
    };
  }

  static FileType typeOf(long modeAndLinks) {
    return FileType.ofKind((int) modeAndLinks >> 12 & 0xF);
  }

  static int modeOf(long modeAndLinks) {
    return (int) modeAndLinks & 07777;
  }

  static long nanos(long seconds, int nanos) {
    // Borrowing a second keeps the product in range whenever the sum is.
    long whole = TimeUnit.SECONDS.toNanos(seconds < 0 ? seconds + 1 : seconds);
    long part = seconds < 0 ? nanos - NANOS_PER_SECOND : nanos;
    long sum = whole + part;
    boolean overflowed = ((whole ^ sum) & (part ^ sum)) < 0;
    return !overflowed ? sum : seconds < 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
  }

  private static FileTime time(long seconds, int nanos) {
    if (seconds < Instant.MIN.getEpochSecond() || seconds > Instant.MAX.getEpochSecond()) {
      return FileTime.from(seconds, TimeUnit.SECONDS);
    }
    return FileTime.from(Instant.ofEpochSecond(seconds, nanos));
  }
}
