package dev.nulpad.internal.jni;

import dev.nulpad.internal.base.BusyFlag;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.text.Records;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Off-heap scratch space for one call, so that native code needs no callback into the JVM.
 *
 * <p>A string's storage is copied into a slot, and native code gets an <em>operand</em>: the slot's
 * address with the form and the encoding in its low bits (see {@code operand.rs}). Results come
 * back in the head. Buffers come from {@link CallBufferPool}.
 */
final class CallBuffer implements AutoCloseable {
  private static final int HEAD = Protocol.BUFFER_HEAD;
  private static final int SIZE = HEAD + 2 * Protocol.BUFFER_SLOT;
  private static final int MAX_BATCH = (HEAD - Protocol.BATCH_STARTS) / Character.BYTES;

  final BusyFlag busy = new BusyFlag();
  private final ByteBuffer memory;
  private final long address;

  /** Null if the memory is the garbage collector's. */
  private final Scratch owner;

  CallBuffer(Scratch owner) {
    this.owner = owner;
    memory = owner == null ? Records.allocate(SIZE) : owner.allocate(SIZE);
    address = Scratch.addressOf(memory);
  }

  /** Also keeps the memory reachable for the whole call. */
  @Override
  public void close() {
    busy.release();
    if (owner != null) {
      owner.close();
    }
    Reference.reachabilityFence(this);
  }

  /** The operand for a call's first string. */
  long first(String text, Codec codec) {
    return stage(HEAD, text, codec);
  }

  long second(String text, Codec codec) {
    return stage(HEAD + Protocol.BUFFER_SLOT, text, codec);
  }

  private long stage(int slot, String text, Codec codec) {
    int length = text.length();
    if (length > Names.MAX_UNITS) {
      return Protocol.FORM_TOO_LONG;
    }
    return StringStorage.isFused(text) && fuse(slot, text, codec)
        ? address + slot | Protocol.FORM_ENCODED
        : stagePiece(slot, text, 0, length, codec);
  }

  private boolean fuse(int slot, String text, Codec codec) {
    return FusedRoute.admits(1)
        && FusedRoute.encodeRecord(text, codec, memory, address, slot, Protocol.BUFFER_SLOT) >= 0;
  }

  /** The operand for at most {@link Names#MAX_UNITS} characters of a text of any length. */
  long piece(String text, int start, int length, Codec codec) {
    return stagePiece(HEAD, text, start, length, codec);
  }

  private long stagePiece(int slot, String text, int start, int length, Codec codec) {
    memory.putInt(slot, length);
    int coder = copy(text, start, length, slot + Records.PREFIX);
    return address + slot | Protocol.operandBits(coder, codec);
  }

  /** Returns the coder of the copy: 0 for Latin-1, 1 for UTF-16. */
  private int copy(String text, int start, int length, int to) {
    if (StringStorage.isReadable()) {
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

  Attributes attributes() {
    return Attributes.read(memory, 0);
  }

  /**
   * Stages as many texts from {@code from} on as fit, up to an over-long one. Returns the count.
   */
  int stageBatch(List<String> texts, int from) {
    int end = from + Math.min(texts.size() - from, MAX_BATCH);
    int position = HEAD;
    int next = from;
    for (; next < end; next++) {
      int length = texts.get(next).length();
      if (length > Names.MAX_UNITS || position + Records.size(2 * length) > SIZE) {
        break;
      }
      int coder = copy(texts.get(next), 0, length, position + Records.PREFIX);
      memory.putInt(position, length << 1 | coder);
      position += Records.size(length << coder);
    }
    return next - from;
  }

  /** Encodes staged texts into a chunk, from offset {@code used}, for as long as they fit. */
  long encodeBatch(int count, Codec codec, long chunk, int used, int capacity) {
    memory.putInt(Protocol.BATCH_USED, used);
    return Native.encodeBatch(address, count, codec.isLatin1(), chunk, capacity);
  }

  int batchDone() {
    return memory.getInt(Protocol.BATCH_DONE);
  }

  int batchUsed() {
    return memory.getInt(Protocol.BATCH_USED);
  }

  /** Copies out where each encoded record starts in its chunk, in units of 8 bytes. */
  void batchStarts(char[] starts, int at) {
    memory.asCharBuffer().get(Protocol.BATCH_STARTS / Character.BYTES, starts, at, batchDone());
  }
}
