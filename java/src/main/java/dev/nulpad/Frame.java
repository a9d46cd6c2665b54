package dev.nulpad;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Off-heap scratch space for one call, so that native code needs no callback into the JVM.
 *
 * <p>A string's storage is copied into a slot, and native code gets an <em>operand</em>: the slot's
 * address with the form and the encoding in its low bits (see {@code operand.rs}). Results come
 * back in the head. Frames come from {@link FramePool}.
 */
final class Frame implements AutoCloseable {
  /** No longer string can be a path. */
  static final int MAX_UNITS = 4095;

  private static final int HEAD = 512;

  /** Holds the longest text as UTF-8 too, with the slack that the kernels need. */
  private static final int SLOT = 12_480;

  private static final int SIZE = HEAD + 2 * SLOT;

  private static final int LATIN1_STORAGE = 1;
  private static final int UTF16_STORAGE = 2;
  static final int TOO_LONG = 3;
  private static final int TO_LATIN1 = 4;

  // The head during a batch, as in strings.rs.
  private static final int BATCH_DONE = 0;
  private static final int BATCH_USED = 4;
  private static final int BATCH_STARTS = 8;
  private static final int MAX_BATCH = (HEAD - BATCH_STARTS) / Character.BYTES;

  private final Flag busy = new Flag();
  private final ByteBuffer memory = Memory.allocate(SIZE);
  private final CharBuffer units = memory.asCharBuffer();
  private final long address = Memory.addressOf(memory);

  /**
   * Fills a cache line, so that threads on neighbouring frames do not slow each other. An
   * AtomicBoolean would make the first call link a VarHandle.
   */
  @SuppressWarnings("serial")
  private static final class Flag extends AtomicInteger {
    long p1, p2, p3, p4, p5, p6, p7;
  }

  /** False if the frame is in use. */
  boolean take() {
    return busy.get() == 0 && busy.compareAndSet(0, 1);
  }

  /** The same for a frame that no other thread can take. */
  boolean takeAsOwner() {
    boolean isFree = busy.getPlain() == 0;
    busy.setPlain(1);
    return isFree;
  }

  /** Also keeps the memory reachable for the whole call. */
  @Override
  public void close() {
    busy.lazySet(0);
    Reference.reachabilityFence(this);
  }

  /** The operand for a path, which is a {@link String} or a {@link NativeString}. */
  long first(Object path, Encoding encoding) {
    return path instanceof NativeString encoded
        ? encoded.operand(encoding)
        : stage(HEAD, (String) path, encoding);
  }

  long second(String text, Encoding encoding) {
    return stage(HEAD + SLOT, text, encoding);
  }

  private long stage(int slot, String text, Encoding encoding) {
    int length = text.length();
    if (length > MAX_UNITS) {
      return TOO_LONG;
    } else if (FusedRoute.ACTIVE && FusedRoute.encode(text, encoding, address + slot)) {
      return address + slot;
    }
    return stagePiece(slot, text, 0, length, encoding);
  }

  /** The operand for at most {@link #MAX_UNITS} characters of a text of any length. */
  long piece(String text, int start, int length, Encoding encoding) {
    return stagePiece(HEAD, text, start, length, encoding);
  }

  private long stagePiece(int slot, String text, int start, int length, Encoding encoding) {
    memory.putInt(slot, length);
    int form =
        copy(text, start, length, slot + Memory.PREFIX) == 0 ? LATIN1_STORAGE : UTF16_STORAGE;
    return address + slot | form | (encoding == Encoding.LATIN_1 ? TO_LATIN1 : 0);
  }

  /** Returns the coder of the copy: 0 for Latin-1, 1 for UTF-16. */
  private int copy(String text, int start, int length, int to) {
    if (StringStorage.READABLE) {
      int coder = StringStorage.coder(text);
      memory.put(to, StringStorage.value(text), start << coder, length << coder);
      return coder;
    }
    Native.copyUnits(text, start, length, address + to);
    return 1;
  }

  /** Where {@code stat} leaves its result. */
  long attributesAddress() {
    return address;
  }

  Stat attributes() {
    return new Stat(memory, 0);
  }

  /**
   * Stages as many texts from {@code from} on as fit, up to an over-long one. Returns the count.
   */
  int stageBatch(String[] texts, int from) {
    int end = from + Math.min(texts.length - from, MAX_BATCH);
    int position = HEAD;
    int next = from;
    for (; next < end; next++) {
      int length = texts[next].length();
      if (length > MAX_UNITS || position + Memory.recordSize(2 * length) > SIZE) {
        break;
      }
      int coder = copy(texts[next], 0, length, position + Memory.PREFIX);
      memory.putInt(position, length << 1 | coder);
      position += Memory.recordSize(length << coder);
    }
    return next - from;
  }

  /** Encodes staged texts into a chunk, from offset {@code used}, for as long as they fit. */
  long encodeBatch(int count, Encoding encoding, long chunk, int used, int capacity) {
    memory.putInt(BATCH_USED, used);
    return Native.encodeBatch(address, count, encoding == Encoding.LATIN_1, chunk, capacity);
  }

  int batchDone() {
    return memory.getInt(BATCH_DONE);
  }

  int batchUsed() {
    return memory.getInt(BATCH_USED);
  }

  /** Copies out where each encoded record starts in its chunk, in units of 8 bytes. */
  void batchStarts(char[] starts, int at) {
    units.get(BATCH_STARTS / Character.BYTES, starts, at, batchDone());
  }
}
