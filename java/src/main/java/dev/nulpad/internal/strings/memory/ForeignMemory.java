package dev.nulpad.internal.strings.memory;

import dev.nulpad.internal.load.Library;
import java.nio.ByteBuffer;

/**
 * Buffers on memory that is not ours. Making one is slow, so each covers a large window of the
 * address space, mapped or not, and serves every later address in it.
 */
public final class ForeignMemory {
  private static final int WINDOW_BITS = 29;

  /** The longest string and its terminator fit behind any address of the window. */
  private static final int VIEW_SIZE = (1 << WINDOW_BITS) + Records.MAX_BYTES + Long.BYTES;

  /** Read without a lock. The fields that are used are final. */
  private static final Block[] VIEWS = new Block[256];

  private ForeignMemory() {}

  /**
   * A block in which {@code address} has an offset. Touches no memory.
   *
   * @throws UnsupportedOperationException if this JVM gives us no way to read memory
   */
  public static Block around(long address) {
    // JNI makes no buffer at address 0.
    long start = address & -(1L << WINDOW_BITS) | (address >>> WINDOW_BITS == 0 ? 1 : 0);
    int index = (int) (address >>> WINDOW_BITS) & (VIEWS.length - 1);
    Block view = VIEWS[index];
    if (view == null || view.address != start) {
      view = new Block(view(start), start, null);
      VIEWS[index] = view;
    }
    return view;
  }

  private static ByteBuffer view(long start) {
    ByteBuffer view = OffHeap.get().view(start, VIEW_SIZE);
    if (view == null && Library.get().failure() == null) {
      view = OffHeap.get().view(start, VIEW_SIZE);
    }
    if (view == null) {
      throw new UnsupportedOperationException(
          "Reading native memory needs native access, or before JDK 22 the module jdk.unsupported",
          Library.get().failure());
    }
    return view;
  }
}
