package dev.nulpad.internal.jni;

import dev.nulpad.internal.text.Block;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Encoder;
import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.text.RecordStore;
import dev.nulpad.internal.text.Records;
import dev.nulpad.internal.text.Refusal;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** Encodes text of any length with the library's kernels. */
final class JniEncoder implements Encoder {
  /** Room beyond 3 bytes a character that lets the kernels take any text. */
  private static final int KERNEL_SLACK = 144;

  /** How many texts are copied before they are checked. A failed check wastes the later copies. */
  private static final int MOST_PLACED = 64;

  /** glibc's {@code malloc} may keep a freed block of up to 32 MiB, so large ones bypass it. */
  private static final int SMALLEST_MAPPED = 1 << 20;

  static Encoder create() {
    return new JniEncoder();
  }

  @Override
  public long addressOf(ByteBuffer memory) {
    return Scratch.addressOf(memory);
  }

  @Override
  public Block allocate(int size) {
    Object[] out = new Object[1];
    boolean isMapped = size >= SMALLEST_MAPPED;
    long address =
        Failures.checkMemory(isMapped ? Native.map(size, out) : Native.allocate(size, out));
    ByteBuffer bytes = ((ByteBuffer) out[0]).order(ByteOrder.nativeOrder());
    return new Block(
        bytes, address, isMapped ? () -> Native.unmap(address, size) : () -> Native.free(address));
  }

  @Override
  public boolean isVerbatim(String text, Codec codec, boolean allowNul) {
    if (!StringStorage.isReadable() || StringStorage.coder(text) != 0) {
      return false;
    }
    return codec.isLatin1()
        ? allowNul || text.indexOf(0) < 0
        : StringStorage.isAscii(text, allowNul);
  }

  @Override
  public void copyVerbatim(String text, ByteBuffer memory, int start) {
    memory.put(start, StringStorage.value(text));
  }

  @Override
  public int measure(String text, Codec codec) throws Refusal {
    Records.checkLength(text.length());
    return encode(text, codec, 0, 0);
  }

  /** Enough for the longest result, so that the text is read only once. */
  @Override
  public int roomFor(String text, Codec codec) {
    return (int) Math.min((codec.isLatin1() ? 1L : 3L) * text.length(), Records.MAX_BYTES)
        + KERNEL_SLACK;
  }

  @Override
  public int fill(String text, Codec codec, Block block, int start, int room) throws Refusal {
    try {
      return encode(text, codec, block.address() + start, room);
    } finally {
      Reference.reachabilityFence(block);
    }
  }

  /**
   * Works in pieces, so that each fits a call buffer and the collector never waits long for one.
   */
  private static int encode(String text, Codec codec, long address, int room) throws Refusal {
    if (text.length() <= Names.MAX_UNITS) {
      return (int) encodePiece(text, 0, text.length(), codec, address, room);
    }
    int written = 0;
    for (int start = 0; start < text.length(); ) {
      int length = Math.min(text.length() - start, Names.MAX_UNITS);
      if (start + length < text.length()
          && Character.isHighSurrogate(text.charAt(start + length - 1))) {
        length--;
      }
      int left = Math.max(0, room - written);
      long bytes = encodePiece(text, start, length, codec, address + written, left);
      written = Records.checkLength(written + bytes);
      start += length;
    }
    return written;
  }

  /** Returns the encoded length, and writes the bytes if they fit. */
  private static long encodePiece(
      String text, int start, int length, Codec codec, long to, int room) throws Refusal {
    if (room > 0 && StringStorage.canFuse() && FusedRoute.admits(1)) {
      int bytes = FusedRoute.encode(text, start, length, codec, to, room);
      if (bytes >= 0) {
        return bytes;
      }
    }
    try (CallBuffer buffer = CallBufferPool.acquire()) {
      long status = Native.encode(buffer.piece(text, start, length, codec), to, room);
      if (status < 0) {
        throw Failures.refusal(status, text, start);
      }
      return status;
    }
  }

  @Override
  public void appendSome(List<String> texts, int from, Codec codec, RecordStore store)
      throws Refusal {
    if (texts.get(from).length() > Names.MAX_UNITS) {
      store.appendOne(texts.get(from), this);
      return;
    }
    RecordStore.Chunk chunk = store.chunkWithRoom(3 * texts.get(from).length() + KERNEL_SLACK);
    if (fuse(texts, from, codec, chunk) || place(texts, from, codec, chunk)) {
      return;
    }
    try (CallBuffer buffer = CallBufferPool.acquire()) {
      int staged = buffer.stageBatch(texts, from);
      chunk.makeRoomForStarts(staged);
      long status =
          buffer.encodeBatch(staged, codec, chunk.address, chunk.used, chunk.memory.capacity());
      buffer.batchStarts(chunk.starts, chunk.count);
      chunk.used = buffer.batchUsed();
      chunk.count += buffer.batchDone();
      if (status < 0) {
        throw Failures.refusal(status, texts.get(from + buffer.batchDone()), 0);
      }
    }
  }

  /** Encodes texts from their own arrays into their final place. False if not even the first. */
  private static boolean fuse(List<String> texts, int from, Codec codec, RecordStore.Chunk chunk) {
    int end = from + Math.min(texts.size() - from, MOST_PLACED);
    if (!StringStorage.isFused(texts.get(from)) || !FusedRoute.admits(end - from)) {
      return false;
    }
    int next = from;
    for (; next < end && texts.get(next).length() <= Names.MAX_UNITS; next++) {
      int room = chunk.memory.capacity() - chunk.used;
      int length =
          FusedRoute.encodeRecord(
              texts.get(next), codec, chunk.memory, chunk.address, chunk.used, room);
      if (length < 0) {
        break;
      }
      chunk.append(length);
    }
    return next > from;
  }

  /**
   * Copies Latin-1 storage straight to its final place, and keeps it as far as it proves to be its
   * own encoding. False if the first text is not.
   */
  private static boolean place(List<String> texts, int from, Codec codec, RecordStore.Chunk chunk) {
    int most = StringStorage.isReadable() ? Math.min(texts.size() - from, MOST_PLACED) : 0;
    chunk.makeRoomForStarts(most);
    // In locals, because the compiler reads every field again after each copy: a fifth of the time.
    ByteBuffer memory = chunk.memory;
    char[] starts = chunk.starts;
    int first = chunk.count;
    int end = chunk.used;
    int placed = 0;
    for (; placed < most; placed++) {
      String text = texts.get(from + placed);
      byte[] storage = StringStorage.value(text);
      if (StringStorage.coder(text) != 0
          || storage.length > Names.MAX_UNITS
          || Records.size(storage.length) > memory.capacity() - end) {
        break;
      }
      starts[first + placed] = (char) (end / Long.BYTES);
      Records.startRecord(memory, end, storage.length);
      memory.put(end + Records.PREFIX, storage);
      end += Records.size(storage.length);
    }
    int kept =
        placed == 0
            ? 0
            : (int) Native.countVerbatim(chunk.address + chunk.used, placed, codec.isLatin1());
    chunk.used = kept == placed ? end : starts[first + kept] * Long.BYTES;
    chunk.count += kept;
    return kept > 0;
  }
}
