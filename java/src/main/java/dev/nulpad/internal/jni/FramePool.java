package dev.nulpad.internal.jni;

import java.lang.ref.WeakReference;

/**
 * A bounded number of frames for any number of threads.
 *
 * <p>An atomic instruction costs as much as copying and checking a path, so a thread claims the
 * frame at its place in a table for as long as it lives, and takes it with plain reads and writes.
 * Threads whose place is claimed share a second table. When all of those are busy, a call gets a
 * frame that it frees itself.
 *
 * <p>Both tables are read without a lock, and final fields publish the frames. A claim's owner is
 * not final, so that a claim has lapsed is believed only under the lock that it was made under.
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

  /** Runs the initialiser while the stack is known to have room. */
  static void prepare() {}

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
    Frame claimed = seen == null || seen.hasLapsed() ? claim(thread, home) : null;
    return claimed != null && claimed.takeAsOwner() ? claimed : share(home);
  }

  /** Null if the place has a live owner. */
  private static synchronized Frame claim(Thread thread, int place) {
    Claim old = CLAIMS[place];
    if (old != null && !old.hasLapsed()) {
      return null;
    }
    CLAIMS[place] = new Claim(thread, old == null ? new Frame(null) : old.frame);
    return CLAIMS[place].frame;
  }

  private static Frame share(int home) {
    for (int step = 0; step < PLACES; step++) {
      int place = (home + step) & (PLACES - 1);
      Frame frame = SHARED[place];
      if (frame == null) {
        frame = new Frame(null);
        SHARED[place] = frame;
      }
      if (frame.take()) {
        return frame;
      }
    }
    // Every frame is in a slow call. Waiting could deadlock on a pipe, so this one is not kept.
    return new Frame(new Scratch());
  }
}
