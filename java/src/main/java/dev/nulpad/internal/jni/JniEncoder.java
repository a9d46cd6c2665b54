package dev.nulpad.internal.jni;

import dev.nulpad.internal.Encoder;
import dev.nulpad.internal.Names;
import dev.nulpad.internal.RecordStore;
import dev.nulpad.internal.Records;
import dev.nulpad.internal.Refusal;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;

/** Encodes text of any length with the library's kernels. */
final class JniEncoder implements Encoder {
  /** Room beyond 3 bytes a character that lets the kernels take any text. */
  private static final int KERNEL_SLACK = 144;

  /** After a text that is not its own encoding, those placed behind it were placed in vain. */
  private static final int MOST_PLACED = 64;

  static long address(ByteBuffer memory) {
    long address = Native.address(memory);
    if (address == 0 || address % Long.BYTES != 0) {
      throw new UnsupportedOperationException("This JVM has no aligned direct buffers for JNI");
    }
    return address;
  }

  @Override
  public long addressOf(ByteBuffer memory) {
    return address(memory);
  }

  @Override
  public int measure(String text, boolean latin1) throws Refusal {
    Records.checkLength(text.length());
    return encode(text, latin1, 0, 0);
  }

  @Override
  public void fill(String text, boolean latin1, ByteBuffer memory, int start, int length)
      throws Refusal {
    encode(text, latin1, address(memory) + start, length);
    Reference.reachabilityFence(memory);
  }

  private static int encode(String text, boolean latin1, long address, int room) throws Refusal {
    int written = 0;
    try (Frame frame = FramePool.acquire()) {
      for (int start = 0; start < text.length(); ) {
        int length = Math.min(text.length() - start, Names.MAX_UNITS);
        if (start + length < text.length()
            && Character.isHighSurrogate(text.charAt(start + length - 1))) {
          length--;
        }
        long piece = frame.piece(text, start, length, latin1);
        long status = Native.encode(piece, address + written, Math.max(0, room - written));
        if (status < 0) {
          throw Failures.refusal(status, text, start);
        }
        written = Records.checkLength(written + status);
        start += length;
      }
    }
    return written;
  }

  @Override
  public void appendSome(String[] texts, int from, boolean latin1, RecordStore store)
      throws Refusal {
    if (texts[from].length() > Names.MAX_UNITS) {
      store.appendOne(texts[from], this);
      return;
    }
    RecordStore.Chunk chunk = store.chunkWithRoom(3 * texts[from].length() + KERNEL_SLACK);
    if (place(texts, from, latin1, chunk)) {
      return;
    }
    try (Frame frame = FramePool.acquire()) {
      int staged = frame.stageBatch(texts, from);
      chunk.makeRoomForStarts(staged);
      long status =
          frame.encodeBatch(staged, latin1, chunk.address, chunk.used, chunk.memory.capacity());
      frame.batchStarts(chunk.starts, chunk.count);
      chunk.used = frame.batchUsed();
      chunk.count += frame.batchDone();
      if (status < 0) {
        throw Failures.refusal(status, texts[from + frame.batchDone()], 0);
      }
    }
  }

  /**
   * Copies Latin-1 storage straight to its final place, and keeps it as far as it proves to be its
   * own encoding. False if the first text is not.
   */
  private static boolean place(String[] texts, int from, boolean latin1, RecordStore.Chunk chunk) {
    int oldCount = chunk.count;
    int oldUsed = chunk.used;
    ByteBuffer memory = chunk.memory;
    int end = StringStorage.isReadable() ? from + Math.min(texts.length - from, MOST_PLACED) : from;
    for (int next = from; next < end && StringStorage.coder(texts[next]) == 0; next++) {
      byte[] storage = StringStorage.value(texts[next]);
      if (storage.length > Names.MAX_UNITS
          || Records.size(storage.length) > memory.capacity() - chunk.used) {
        break;
      }
      memory.put(chunk.appendBlank(storage.length), storage);
    }
    int placed = chunk.count - oldCount;
    int kept =
        placed == 0 ? 0 : (int) Native.countVerbatim(chunk.address + oldUsed, placed, latin1);
    if (kept < placed) {
      chunk.count = oldCount + kept;
      chunk.used = chunk.starts[chunk.count] * Long.BYTES;
    }
    return kept > 0;
  }
}
