package dev.nulpad.internal.strings.memory;

import java.lang.ref.WeakReference;

/**
 * What a thread keeps between calls, to be read and written with no atomic instruction.
 *
 * <p>A {@code ThreadLocal} would keep this class loader alive for as long as the thread, and would
 * grow with the number of virtual threads. So there is a fixed table, indexed by thread ID. The
 * first thread to reach an index owns it until that thread ends, and any other gets no slot.
 *
 * <p>The reference to the owner is weak, because a thread that has ended may hold a class loader.
 */
final class ThreadSlot extends WeakReference<Thread> {
  /** A power of two. */
  static final int COUNT =
      Integer.highestOneBit(Math.max(64, 4 * Runtime.getRuntime().availableProcessors()));

  private static final ThreadSlot[] TABLE = new ThreadSlot[COUNT];

  /** Null until the thread needs one. */
  Workspace workspace;

  private ThreadSlot(Thread owner) {
    super(owner);
  }

  /** The current thread's slot, or null if another live thread owns that index. */
  static ThreadSlot of(Thread current) {
    int index = indexOf(current);
    ThreadSlot slot = TABLE[index];
    return slot != null && slot.refersTo(current) ? slot : claimIfFree(current, index, slot);
  }

  /** A subclass of Thread can give any ID, so an index proves nothing about the thread. */
  static int indexOf(Thread thread) {
    return (int) thread.getId() & (COUNT - 1);
  }

  private static ThreadSlot claimIfFree(Thread current, int index, ThreadSlot seen) {
    return seen == null || seen.isAbandoned() ? claim(current, index) : null;
  }

  /** Checks again, because without the lock a new slot can be seen before its owner is. */
  private static synchronized ThreadSlot claim(Thread current, int index) {
    ThreadSlot old = TABLE[index];
    if (old != null && !old.isAbandoned()) {
      return null;
    }
    ThreadSlot slot = new ThreadSlot(current);
    if (old != null) {
      slot.workspace = old.workspace;
    }
    TABLE[index] = slot;
    return slot;
  }

  private boolean isAbandoned() {
    Thread owner = get();
    return owner == null || !owner.isAlive();
  }
}
