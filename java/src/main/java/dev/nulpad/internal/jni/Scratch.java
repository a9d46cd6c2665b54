package dev.nulpad.internal.jni;

import dev.nulpad.internal.Names;
import dev.nulpad.internal.RecordStore;
import dev.nulpad.internal.Refusal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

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
  RecordStore encode(String[] paths, boolean latin1, String list) {
    String[] bounded = paths;
    String tooLong = null;
    for (int i = 0; i < paths.length; i++) {
      if (paths[i].length() > Names.MAX_UNITS) {
        if (tooLong == null) {
          tooLong = "x".repeat(Names.MAX_UNITS + 1);
          bounded = paths.clone();
        }
        bounded[i] = tooLong;
      }
    }
    RecordStore store =
        new RecordStore(JniEncoder::new, latin1) {
          @Override
          protected ByteBuffer allocate(int size) {
            return Scratch.this.allocate(size);
          }
        };
    try {
      store.appendAll(bounded, list);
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
