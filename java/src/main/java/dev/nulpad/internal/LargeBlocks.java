package dev.nulpad.internal;

import java.lang.ref.Cleaner;
import java.util.concurrent.atomic.AtomicLong;

/** Memory that a scope frees when it closes, and that a cleaner frees if it never does. */
final class LargeBlocks {
  // Made at first use, so that a failure to start the cleaner's thread is not remembered.
  private static LargeBlocks instance;

  private final Cleaner cleaner;
  private final AtomicLong bytesInUse = new AtomicLong();
  private volatile long bytesAtNextCollection = Runtime.getRuntime().maxMemory();

  private LargeBlocks() {
    Headroom.requireStack();
    cleaner = Cleaner.create();
  }

  /** The block's contents are undefined, and freeing it twice is harmless. */
  static Block allocate(int size, Encoder encoder) {
    return instance().allocateTracked(size, encoder);
  }

  private static synchronized LargeBlocks instance() {
    if (instance == null) {
      instance = new LargeBlocks();
    }
    return instance;
  }

  private Block allocateTracked(int size, Encoder encoder) {
    collectIfDue();
    Block block = encoder.allocate(size);
    // The action must not refer to the buffer, or the buffer would never become unreachable.
    Runnable free = block.free();
    Cleaner.Cleanable cleanable;
    try {
      cleanable = cleaner.register(block.bytes(), () -> release(free, size));
    } catch (VirtualMachineError shortage) {
      free.run();
      throw shortage;
    }
    bytesInUse.addAndGet(size);
    return new Block(block.bytes(), block.address(), cleanable::clean);
  }

  private void release(Runnable free, int size) {
    free.run();
    bytesAtNextCollection =
        Math.min(bytesAtNextCollection, limitAbove(bytesInUse.addAndGet(-size)));
  }

  /**
   * The collector does not see this memory, so unclosed scopes could exhaust it while the heap is
   * idle. As the JDK does for direct buffers, ask for a collection once it outgrows the heap.
   */
  private void collectIfDue() {
    long bytes = bytesInUse.get();
    if (bytes > bytesAtNextCollection) {
      bytesAtNextCollection = limitAbove(bytes);
      System.gc();
    }
  }

  private static long limitAbove(long bytes) {
    return Math.max(Runtime.getRuntime().maxMemory(), 2 * bytes);
  }
}
