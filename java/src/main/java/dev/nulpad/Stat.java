package dev.nulpad;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Timespec;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A file's attributes at one moment. Immutable, and equal to another if every attribute is. */
public final class Stat implements BasicFileAttributes {
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private final Attributes attributes;

  private record FileKey(long device, long inode) {}

  Stat(Attributes attributes) {
    this.attributes = attributes;
  }

  /** For a call that throws if the file is absent. */
  static Stat ofFound(@Nullable Attributes attributes) {
    return new Stat(Objects.requireNonNull(attributes));
  }

  /** Null for null. */
  static @Nullable Stat of(@Nullable Attributes attributes) {
    return attributes == null ? null : new Stat(attributes);
  }

  /** Returns the file's type. */
  public FileType type() {
    return FileType.ofKind(attributes.kind());
  }

  /** Returns the permission, set-id and sticky bits, as {@code chmod} takes them: 0 to 07777. */
  public int mode() {
    return attributes.mode();
  }

  /** Returns the file's number on its device. */
  public long inode() {
    return attributes.inode();
  }

  /** Returns the device that holds the file. */
  public long device() {
    return attributes.device();
  }

  /** Returns the number of hard links. */
  public long linkCount() {
    return Integer.toUnsignedLong(attributes.linkCount());
  }

  /** Returns the owner's user ID. IDs from 2<sup>31</sup> up are negative. */
  public int uid() {
    return attributes.user();
  }

  /** Returns the group ID. IDs from 2<sup>31</sup> up are negative. */
  public int gid() {
    return attributes.group();
  }

  /** Returns the size in bytes. */
  @Override
  public long size() {
    return attributes.size();
  }

  /** Returns when the contents last changed, to the nanosecond. */
  @Override
  public FileTime lastModifiedTime() {
    return time(attributes.modifiedSeconds(), attributes.modifiedNanos());
  }

  /** Returns when the file was last read, to the nanosecond. */
  @Override
  public FileTime lastAccessTime() {
    return time(attributes.accessedSeconds(), attributes.accessedNanos());
  }

  /** Returns when the contents or the attributes last changed, to the nanosecond. */
  public FileTime changeTime() {
    return time(attributes.changedSeconds(), attributes.changedNanos());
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
    return nanos(attributes.modifiedSeconds(), attributes.modifiedNanos());
  }

  /** Returns {@link #changeTime} in the form of {@link #modifiedNanos}. */
  public long changedNanos() {
    return nanos(attributes.changedSeconds(), attributes.changedNanos());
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
    return new FileKey(device(), inode());
  }

  /** Returns whether {@code other} is a {@code Stat} with the same value for every attribute. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Stat stat && attributes.equals(stat.attributes);
  }

  /** Returns a hash of the attributes. */
  @Override
  public int hashCode() {
    return attributes.hashCode();
  }

  /** Returns a summary for people. Its form may change. */
  @Override
  public String toString() {
    return type()
        + " mode=0"
        + Integer.toOctalString(mode())
        + " size="
        + size()
        + " inode="
        + inode()
        + " modified="
        + lastModifiedTime();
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
    return new Timespec(seconds, nanos).toFileTime();
  }
}
