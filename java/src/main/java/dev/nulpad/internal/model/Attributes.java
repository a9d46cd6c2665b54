package dev.nulpad.internal.model;

import java.nio.ByteBuffer;

/** The result of a {@code stat}. It is flat, so that making one takes a single allocation. */
public record Attributes(
    long device,
    long inode,
    long size,
    int kindAndMode,
    int linkCount,
    int user,
    int group,
    long modifiedSeconds,
    long changedSeconds,
    long accessedSeconds,
    int modifiedNanos,
    int changedNanos,
    int accessedNanos) {

  /** Reads the {@link StatFields} that the library has written at {@code start}. */
  public static Attributes read(ByteBuffer memory, int start) {
    // Without a loop, the compiler removes the array.
    return unpack(
        new long[] {
          memory.getLong(start),
          memory.getLong(start + 8),
          memory.getLong(start + 16),
          memory.getLong(start + 24),
          memory.getLong(start + 32),
          memory.getLong(start + 40),
          memory.getLong(start + 48),
          memory.getLong(start + 56),
          memory.getLong(start + 64),
          memory.getLong(start + 72)
        });
  }

  static Attributes unpack(long[] words) {
    return new Attributes(
        words[StatFields.DEVICE],
        words[StatFields.INODE],
        words[StatFields.SIZE],
        (int) words[StatFields.MODE_AND_LINKS],
        (int) (words[StatFields.MODE_AND_LINKS] >>> 32),
        (int) words[StatFields.USER_AND_GROUP],
        (int) (words[StatFields.USER_AND_GROUP] >>> 32),
        words[StatFields.MODIFIED],
        words[StatFields.CHANGED],
        words[StatFields.ACCESSED],
        (int) words[StatFields.MODIFIED_AND_CHANGED_NANOS],
        (int) (words[StatFields.MODIFIED_AND_CHANGED_NANOS] >>> 32),
        (int) words[StatFields.ACCESSED_NANOS_AND_ERRNO]);
  }

  /** One of the {@link FileKinds}. */
  public int kind() {
    return FileKinds.ofMode(kindAndMode);
  }

  /** The permission, set-id and sticky bits. */
  public int mode() {
    return kindAndMode & 07777;
  }

  public boolean isFile() {
    return kind() == FileKinds.FILE;
  }

  public boolean isDirectory() {
    return kind() == FileKinds.DIRECTORY;
  }

  public boolean isSymlink() {
    return kind() == FileKinds.SYMLINK;
  }

  public Timespec modified() {
    return new Timespec(modifiedSeconds, modifiedNanos);
  }

  public Timespec accessed() {
    return new Timespec(accessedSeconds, accessedNanos);
  }

  public boolean hasInodeOf(Attributes other) {
    return device == other.device && inode == other.inode && kind() == other.kind();
  }

  public boolean hasOwnersOf(Attributes other) {
    return user == other.user && group == other.group;
  }

  public boolean hasMtimeOf(Attributes other) {
    return modifiedSeconds == other.modifiedSeconds && modifiedNanos == other.modifiedNanos;
  }

  /** Whether no write, {@code chmod} or {@code chown} shows. A new hard link does not count. */
  public boolean hasVersionOf(Attributes other) {
    return kindAndMode == other.kindAndMode
        && size == other.size
        && hasOwnersOf(other)
        && hasMtimeOf(other);
  }

  /** Ignores the access time, and the inode number, which FUSE and overlayfs may change. */
  public boolean isUnchangedIn(Attributes later) {
    return hasVersionOf(later)
        && linkCount == later.linkCount
        && changedSeconds == later.changedSeconds
        && changedNanos == later.changedNanos;
  }

  public Attributes withSize(long newSize) {
    return new Attributes(
        device,
        inode,
        newSize,
        kindAndMode,
        linkCount,
        user,
        group,
        modifiedSeconds,
        changedSeconds,
        accessedSeconds,
        modifiedNanos,
        changedNanos,
        accessedNanos);
  }
}
