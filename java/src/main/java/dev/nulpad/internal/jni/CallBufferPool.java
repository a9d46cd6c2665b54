package dev.nulpad.internal.jni;

import dev.nulpad.internal.scope.ThreadSlot;

/**
 * A bounded number of buffers for any number of threads.
 *
 * <p>An atomic instruction costs as much as copying and checking a path, so a thread with a {@link
 * ThreadSlot} keeps a buffer there, and takes it with plain reads and writes. Other threads and
 * nested calls share a table. When all of its buffers are busy, a call gets one that it frees
 * itself.
 */
final class CallBufferPool {
  /** Read without a lock. Final fields publish the buffers. */
  private static final CallBuffer[] SHARED = new CallBuffer[ThreadSlot.COUNT];

  private CallBufferPool() {}

  /** Runs the initialiser while the stack is known to have room. */
  static void prepare() {}

  /** A buffer for this thread alone, until it is closed. */
  static CallBuffer acquire() {
    Thread thread = Thread.currentThread();
    ThreadSlot slot = ThreadSlot.of(thread);
    if (slot != null) {
      if (slot.buffer == null) {
        slot.buffer = new CallBuffer(null);
      }
      CallBuffer own = (CallBuffer) slot.buffer;
      if (own.busy.takeAsOwner()) {
        return own;
      }
    }
    return takeShared(ThreadSlot.indexOf(thread));
  }

  private static CallBuffer takeShared(int first) {
    for (int step = 0; step < SHARED.length; step++) {
      int index = (first + step) & (SHARED.length - 1);
      CallBuffer buffer = SHARED[index];
      if (buffer == null) {
        buffer = new CallBuffer(null);
        SHARED[index] = buffer;
      }
      if (buffer.busy.take()) {
        return buffer;
      }
    }
    // Every buffer is in a slow call. Waiting could deadlock on a pipe, so this one is not kept.
    return new CallBuffer(new Scratch());
  }
}
