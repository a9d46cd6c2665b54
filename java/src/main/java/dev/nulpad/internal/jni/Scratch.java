package dev.nulpad.internal.jni;

import dev.nulpad.internal.Codec;
import dev.nulpad.internal.Encoder;
import dev.nulpad.internal.Names;
import dev.nulpad.internal.RecordStore;
import dev.nulpad.internal.Refusal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/** Native memory for one call, which gives it back itself. Buffers on it must not outlive that. */
final class Scratch implements AutoCloseable {
  private long[] blocks = new long[4];
  private int count;

  /** Not zeroed, in native byte order, and aligned to 8. */
  ByteBuffer allocate(int size) {
    if (count == blocks.length) {
      blocks = Arrays.copyOf(blocks, 2 * count);
    }
    Object[] out = new Object[1];
    long address = Failures.checkMemory(Native.allocate(size, out));
    blocks[count++] = address;
    return ((ByteBuffer) out[0]).order(ByteOrder.nativeOrder());
  }

  /** Encodes a bulk call's paths. An over-long one is left to fail as such, whatever it holds. */
  RecordStore encode(List<String> paths, Codec codec, String list) {
    RecordStore store =
        new RecordStore(JniEncoder::new, codec) {
          @Override
          protected ByteBuffer allocate(int size) {
            return Scratch.this.allocate(size);
          }

          @Override
          public void appendOne(String text, Encoder with) throws Refusal {
            super.appendOne(
                text.length() > Names.MAX_UNITS ? "x".repeat(Names.MAX_UNITS + 1) : text, with);
          }
        };
    try {
      store.appendAll(paths, list);
    } catch (Refusal refusal) {
      throw refusal.asInvalidPath();
    }
    return store;
  }

  @Override
  public void close() {
    while (count > 0) {
      Native.free(blocks[--count]);
    }
  }
}
