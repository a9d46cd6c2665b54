package dev.nulpad.internal.jobs;

import dev.nulpad.internal.Entries;
import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.Words;

/** The part of a {@code stat} result that the jobs decide by. It leaves out the access time. */
record FileStatus(long device, long inode, int kind, int linkCount, Time changed, Version version) {
  record Time(long seconds, int nanos) {}

  /** What a write, a {@code chmod} or a {@code chown} changes, and a new hard link does not. */
  record Version(int typeAndMode, long owner, long size, Time modified) {}

  /** Null for null. */
  static FileStatus of(long[] words) {
    if (words == null) {
      return null;
    }
    long mode = words[Words.MODE_AND_LINKS];
    long nanos = words[Words.MODIFIED_AND_CHANGED_NANOS];
    Time modified = new Time(words[Words.MODIFIED], (int) nanos);
    return new FileStatus(
        words[Words.DEVICE],
        words[Words.INODE],
        Words.kind(mode),
        (int) (mode >>> 32),
        new Time(words[Words.CHANGED], (int) (nanos >>> 32)),
        new Version((int) mode, words[Words.USER_AND_GROUP], words[Words.SIZE], modified));
  }

  static FileStatus of(Entries entries, int entry) {
    long[] words = new long[Words.COUNT];
    for (int word = 0; word < Words.COUNT; word++) {
      words[word] = entries.columns()[word][entry];
    }
    return of(words);
  }

  boolean isDirectory() {
    return kind == Kinds.DIRECTORY;
  }

  boolean isSymlink() {
    return kind == Kinds.SYMLINK;
  }

  int mode() {
    return Words.mode(version.typeAndMode);
  }

  boolean hasInodeOf(FileStatus other) {
    return device == other.device && inode == other.inode && kind == other.kind;
  }

  /** The inode number does not count, because FUSE and overlayfs may change it. */
  boolean isUnchangedIn(FileStatus later) {
    return version.equals(later.version)
        && changed.equals(later.changed)
        && linkCount == later.linkCount;
  }
}
