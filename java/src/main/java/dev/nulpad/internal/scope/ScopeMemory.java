package dev.nulpad.internal.scope;

import dev.nulpad.internal.base.BusyFlag;
import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.text.Block;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Encoded;
import dev.nulpad.internal.text.Encoder;
import dev.nulpad.internal.text.Records;
import dev.nulpad.internal.text.Refusal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * The memory of one open scope: a bump allocator over blocks that never move. One thread uses it at
 * a time.
 *
 * <p>All bookkeeping is in Java fields and none is read back from the blocks, so whatever native
 * code writes there cannot mislead it.
 */
public final class ScopeMemory {
  /** Small, because each of 100,000 virtual threads may have a scope open. */
  private static final int FIRST_BLOCK = 256;

  /** One block of up to this size is kept for the next scope. Larger ones are freed on close. */
  private static final int LARGEST_KEPT_BLOCK = 64 << 10;

  /** Blocks double up to this size. A larger string gets a block of its own size. */
  private static final int LARGEST_DOUBLED_BLOCK = 16 << 20;

  private static final int LARGEST_KEPT_ARRAY_BYTES = 16 << 10;
  private static final int MAX_POINTERS = Records.MAX_BYTES / Long.BYTES - 1;

  final BusyFlag busy = new BusyFlag();

  private final Encoder encoder;

  /** Pooled memory takes its small blocks from the collector, which frees them with the pool. */
  private final boolean isPooled;

  /** The block being filled, and how much of it has been handed out. */
  private Block block;

  private int used;

  /** The earlier blocks, newest first. */
  private FullBlock full;

  /** How many scopes have closed on this memory. */
  private long generation;

  /** Whether native code is writing to the block. */
  private boolean isFilling;

  // Scratch arrays, kept so that a warm scope makes no garbage.
  private byte[] decodeBytes;
  private long[] pointers;

  /** Where {@code NativeString} gets its memory. It is pooled with this, but outlives scopes. */
  final Slab slab;

  private record FullBlock(Block block, int used, FullBlock older) {}

  ScopeMemory(Encoder encoder, boolean isPooled) {
    this.encoder = encoder;
    this.isPooled = isPooled;
    this.slab = new Slab(encoder);
    this.block = newBlock(FIRST_BLOCK);
    // Publishes the fields that are not final.
    busy.release();
  }

  /** Returns this, unless the JVM does not reveal addresses. */
  ScopeMemory requireAddresses() {
    if (block.address() == 0) {
      busy.release();
      throw Records.noAddresses();
    }
    return this;
  }

  static IllegalStateException notOpenHere(Thread owner) {
    return new IllegalStateException(
        owner == null
            ? "The scope is closed"
            : "The scope belongs to another thread: " + Escapes.printable(owner.toString()));
  }

  /** Writes a text's record, and returns the address of its contents. */
  long put(String text, Codec codec, boolean allowNul) {
    try {
      return encode(Objects.requireNonNull(text, "text"), codec, allowNul);
    } catch (Refusal refusal) {
      throw refusal.asIllegalArgument();
    }
  }

  private long encode(String text, Codec codec, boolean allowNul) throws Refusal {
    if (!encoder.isVerbatim(text, codec, allowNul)) {
      return transcode(text, codec, allowNul);
    }
    int length = Records.checkLength(text.length());
    int record = take(Records.size(length));
    Block target = block;
    Records.startRecord(target.bytes(), record, length);
    encoder.copyVerbatim(text, target.bytes(), record + Records.PREFIX);
    return target.address() + record + Records.PREFIX;
  }

  private long transcode(String text, Codec codec, boolean allowNul) throws Refusal {
    Records.checkLength(text.length());
    // The back ends' encoders refuse NUL, so the rare text that has one is encoded in plain Java.
    boolean hasNul = allowNul && text.indexOf(0) >= 0;
    int room =
        hasNul ? Records.checkLength(codec.measure(text, true)) : encoder.roomFor(text, codec);
    makeRoom(Records.PREFIX + room + Long.BYTES);
    int start = used + Records.PREFIX;
    int length = hasNul ? codec.fill(text, block.bytes(), start) : fill(text, codec, start, room);
    Records.finishRecord(block.bytes(), used, length);
    used += Records.size(length);
    return block.address() + start;
  }

  private int fill(String text, Codec codec, int start, int room) throws Refusal {
    isFilling = true;
    try {
      return encoder.fill(text, codec, block, start, room);
    } finally {
      isFilling = false;
    }
  }

  /**
   * Writes each text's record and an array of pointers to them, and returns the array's address.
   */
  long putAll(List<String> texts, Codec codec) {
    // The list's code can do anything, even close this scope or call this method again. So the
    // scratch array is taken first, and no field is used after that code without a check.
    long opened = generation;
    long[] addresses = pointers == null ? new long[8] : pointers;
    pointers = null;
    checkPointers(texts.size());
    int count = 0;
    for (String text : texts) {
      checkStillOpen(opened);
      checkPointers(count + 1);
      if (count == addresses.length) {
        addresses = Arrays.copyOf(addresses, 2 * count);
      }
      addresses[count] = putElement(text, codec, count);
      count++;
    }
    checkStillOpen(opened);
    pointers = addresses.length <= LARGEST_KEPT_ARRAY_BYTES / Long.BYTES ? addresses : null;
    int table = take((count + 1) * Long.BYTES);
    for (int i = 0; i <= count; i++) {
      block.bytes().putLong(table + i * Long.BYTES, i < count ? addresses[i] : 0);
    }
    return block.address() + table;
  }

  private long putElement(String text, Codec codec, int position) {
    if (text == null) {
      throw new NullPointerException("texts[" + position + "] is null");
    }
    try {
      return encode(text, codec, false);
    } catch (Refusal refusal) {
      throw refusal.in("texts", position).asIllegalArgument();
    }
  }

  private void checkStillOpen(long opened) {
    if (generation != opened) {
      throw notOpenHere(null);
    }
  }

  private static void checkPointers(int count) {
    if (count > MAX_POINTERS) {
      throw new IllegalArgumentException("An argv holds at most " + MAX_POINTERS + " strings");
    }
  }

  /** Returns the address of room that is not cleared. */
  long buffer(int capacity) {
    if (capacity < 0 || capacity > Records.MAX_BYTES) {
      throw new IllegalArgumentException(
          "The capacity is not in 0.." + Records.MAX_BYTES + ": " + capacity);
    }
    int start = take((capacity + Long.BYTES - 1) & -Long.BYTES);
    return block.address() + start;
  }

  String decode(long address, int length, Codec codec) {
    Block source = holds(block, used, address, length) ? block : findFull(address, length);
    byte[] bytes = decodeBytes;
    if (bytes == null || bytes.length < length) {
      bytes = growDecodeBytes(length);
    }
    source.bytes().get((int) (address - source.address()), bytes, 0, length);
    return codec.decode(bytes, 0, length);
  }

  private static boolean holds(Block block, int used, long address, int length) {
    long offset = address - block.address();
    return length >= 0 && offset >= 0 && offset <= (long) used - length;
  }

  private Block findFull(long address, int length) {
    Checks.notNegative(length, "length");
    for (FullBlock next = full; next != null; next = next.older) {
      if (holds(next.block, next.used, address, length)) {
        return next.block;
      }
    }
    throw new IllegalArgumentException(
        "The " + length + " bytes at 0x" + Long.toHexString(address) + " are not in this scope");
  }

  private byte[] growDecodeBytes(int length) {
    if (length > LARGEST_KEPT_ARRAY_BYTES) {
      return new byte[length];
    }
    decodeBytes = new byte[Math.min(2 * length, LARGEST_KEPT_ARRAY_BYTES)];
    return decodeBytes;
  }

  /** A short text whose encoded length is not known is encoded here first, and then copied. */
  Encoded toSlab(String text, Codec codec) throws Refusal {
    if (encoder.isVerbatim(text, codec, false)) {
      Encoded record = slab.blank(text.length());
      encoder.copyVerbatim(text, record.memory(), record.start());
      return record;
    }
    long address = transcode(text, codec, false);
    ByteBuffer bytes = block.bytes();
    int start = (int) (address - block.address());
    Encoded copy = slab.blank(bytes.getInt(start - Records.PREFIX));
    copy.memory().put(copy.start(), bytes, start, copy.length());
    return copy;
  }

  /** Hands out a multiple of 8 bytes, and returns their offset in what is then {@link #block}. */
  private int take(int size) {
    makeRoom(size);
    int start = used;
    used = start + size;
    return start;
  }

  private void makeRoom(int size) {
    if (size > block.size() - used) {
      addBlock(size);
    }
  }

  private void addBlock(int needed) {
    int size = (int) Math.min(2L * block.size(), LARGEST_DOUBLED_BLOCK);
    while (size < needed && size < LARGEST_KEPT_BLOCK) {
      size *= 2;
    }
    size = Math.max(size, needed);
    FullBlock filled = new FullBlock(block, used, full);
    block = newBlock(size);
    full = filled;
    used = 0;
  }

  private Block newBlock(int size) {
    return isPooled && size <= LARGEST_KEPT_BLOCK
        ? Block.collected(size, encoder)
        : encoder.allocate(size);
  }

  /** Whether {@link #reset} can stand for {@link #release}. */
  boolean hasNothingToFree() {
    return !isFilling && full == null && isPooled;
  }

  /** Ends a scope. */
  void release() {
    if (isFilling) {
      // The encoder calls Thread.getId, which a subclass can override to do anything.
      throw new IllegalStateException("The scope is closed in the middle of one of its own calls");
    }
    if (!hasNothingToFree()) {
      freeBlocks();
    }
    reset();
  }

  void reset() {
    generation++;
    used = 0;
    busy.release();
  }

  /** Keeps the newest block that is the collector's, which is the largest of them. */
  private void freeBlocks() {
    while (block != null && block.free() != null) {
      Runnable free = block.free();
      block = full == null ? null : full.block;
      full = full == null ? null : full.older;
      free.run();
    }
    full = null;
  }
}
