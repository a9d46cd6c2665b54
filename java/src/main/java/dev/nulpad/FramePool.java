package dev.nulpad;

import java.lang.ref.WeakReference;

/**
 * A bounded number of frames for any number of threads.
 *
 * <p>An atomic instruction costs as much as copying and checking a path, so a thread claims the
 * frame at its place in a table for as long as it lives, and takes it with plain reads and writes.
 * Threads whose place is claimed share a second table.
 *
 * <p>Both tables are read without a lock. A stale entry only leads to a slower way, and final
 * fields publish the frames.
 */
final class FramePool {
  private static final int PLACES =
      Integer.highestOneBit(Math.max(64, 4 * Runtime.getRuntime().availableProcessors()));

  private static final Claim[] CLAIMS = new Claim[PLACES];
  private static final Frame[] SHARED = new Frame[PLACES];

  /** Weak, because a thread that has ended may hold on to a class loader. */
  private static final class Claim extends WeakReference<Thread> {
    final Frame frame;

    Claim(Thread owner, Frame frame) {
      super(owner);
      this.frame = frame;
    }

    boolean hasLapsed() {
      Thread owner = get();
      return owner == null || !owner.isAlive();
    }
  }

  private FramePool() {}

  /** A frame for this thread alone, until it is closed. */
  static Frame acquire() {
    Thread thread = Thread.currentThread();
    // A subclass can give any ID, so it picks the place and proves nothing.
    int home = (int) thread.getId() & (PLACES - 1);
    Claim claim = CLAIMS[home];
    return claim != null && claim.refersTo(thread) && claim.frame.takeAsOwner()
        ? claim.frame
        : claimOrShare(thread, home, claim);
  }

  private static Frame claimOrShare(Thread thread, int home, Claim seen) {
    if (seen == null || seen.hasLapsed()) {
      Claim claim = new Claim(thread, seen == null ? new Frame() : seen.frame);
      if (replace(home, seen, claim) && claim.frame.takeAsOwner()) {
        return claim.frame;
      }
    }
    return share(home);
  }

  private static synchronized boolean replace(int place, Claim expected, Claim claim) {
    if (CLAIMS[place] != expected) {
      return false;
    }
    CLAIMS[place] = claim;
    return true;
  }

  private static Frame share(int home) {
    for (int step = 0; step < PLACES; step++) {
      int place = (home + step) & (PLACES - 1);
      Frame frame = SHARED[place];
      if (frame == null) {
        frame = new Frame();
        SHARED[place] = frame;
      }
      if (frame.take()) {
        return frame;
      }
    }
    // Every frame is in a slow call. Waiting could deadlock on a pipe, so this one is not kept.
    return new Frame();
  }
}
