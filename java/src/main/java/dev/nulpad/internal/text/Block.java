package dev.nulpad.internal.text;

import java.nio.ByteBuffer;

/**
 * Off-heap memory, aligned to 8 and in native byte order.
 *
 * @param address 0 if this JVM does not reveal it
 * @param free frees the memory at once. Null if only the garbage collector can.
 */
public record Block(ByteBuffer bytes, long address, Runnable free) {
  /** Zeroed memory of the garbage collector's. */
  public static Block collected(int size, Encoder encoder) {
    ByteBuffer bytes = Records.allocate(size);
    return new Block(bytes, encoder.addressOf(bytes), null);
  }

  public int size() {
    return bytes.capacity();
  }
}
