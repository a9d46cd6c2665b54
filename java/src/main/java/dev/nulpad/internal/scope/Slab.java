package dev.nulpad.internal.scope;

import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.text.Block;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Encoded;
import dev.nulpad.internal.text.Encoder;
import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.text.Records;
import dev.nulpad.internal.text.Refusal;

/**
 * Packs the records of {@code NativeString}s into shared blocks, because a direct buffer for each
 * would cost several times as much as encoding it. The collector frees a block once all its strings
 * are unreachable, so one string keeps at most {@link #SIZE} bytes alive.
 */
public final class Slab {
  private static final int SIZE = 4096;

  /** A larger record gets memory of its own, so at most a quarter of a block goes unused. */
  private static final int LARGEST_RECORD = SIZE / 4;

  private final Encoder encoder;
  private Block block;
  private int used = SIZE;

  Slab(Encoder encoder) {
    this.encoder = encoder;
  }

  /** A text's record. */
  public static Encoded encode(String text, Codec codec, Engine engine) throws Refusal {
    if (text.length() > Names.MAX_UNITS) {
      // Measured first, so that a long text takes no more memory than it needs.
      Encoder encoder = engine.encoder();
      int length = encoder.measure(text, codec);
      Block own = Block.collected(Records.size(length), encoder);
      encoder.fill(text, codec, own, Records.PREFIX, length);
      return blankAt(own, 0, length);
    }
    ThreadSlot slot = ThreadSlot.of(Thread.currentThread());
    ScopeMemory memory = ScopePool.take(slot, engine);
    try {
      return memory.toSlab(text, codec);
    } finally {
      memory.release();
    }
  }

  /** A record whose contents the caller writes before anyone else sees it. */
  public static Encoded blank(long length, Engine engine) {
    ThreadSlot slot = ThreadSlot.of(Thread.currentThread());
    ScopeMemory memory = ScopePool.take(slot, engine);
    try {
      return memory.slab.blank(Records.checkLength(length));
    } finally {
      memory.release();
    }
  }

  Encoded blank(int length) {
    int size = Records.size(length);
    if (size > LARGEST_RECORD) {
      return blankAt(Block.collected(size, encoder), 0, length);
    }
    if (size > SIZE - used) {
      block = Block.collected(SIZE, encoder);
      used = 0;
    }
    used += size;
    return blankAt(block, used - size, length);
  }

  /** New memory is zeroed, so the padding is there already. */
  private static Encoded blankAt(Block block, int record, int length) {
    block.bytes().putInt(record, length);
    return Encoded.at(block.bytes(), block.address(), record, true);
  }
}
