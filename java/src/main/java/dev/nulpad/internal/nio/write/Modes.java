package dev.nulpad.internal.nio.write;

/** Narrows a copy's mode where its group or its ACL could not be kept, so nobody gains access. */
final class Modes {
  static final int OWNER_ONLY = 0700;

  private Modes() {}

  /** The group and others get only what both had: 0664 becomes 0644, and 0640 becomes 0600. */
  static int forAnotherGroup(int mode) {
    int common = mode & mode >> 3 & 7;
    return mode & ~077 | common << 3 | common;
  }

  /** The group keeps only what others have too: 0664 becomes 0644, and 0604 stays. */
  static int withGroupLikeOthers(int mode) {
    return mode & (~070 | mode << 3);
  }
}
