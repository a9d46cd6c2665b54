package dev.nulpad.internal.nio;

import dev.nulpad.internal.text.Block;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Encoder;
import dev.nulpad.internal.text.RecordStore;
import dev.nulpad.internal.text.Records;
import dev.nulpad.internal.text.Refusal;
import java.nio.ByteBuffer;
import java.util.List;

/** Encodes text in plain Java. */
final class NioEncoder implements Encoder {
  @Override
  public long addressOf(ByteBuffer memory) {
    return DirectMemory.get().addressOf(memory);
  }

  @Override
  public Block allocate(int size) {
    return DirectMemory.get().allocate(size);
  }

  @Override
  public int measure(String text, Codec codec) throws Refusal {
    Records.checkLength(text.length());
    return Records.checkLength(codec.measure(text));
  }

  @Override
  public int roomFor(String text, Codec codec) throws Refusal {
    return measure(text, codec);
  }

  @Override
  public int fill(String text, Codec codec, Block block, int start, int room) {
    return codec.fill(text, block.bytes(), start);
  }

  @Override
  public void appendSome(List<String> texts, int from, Codec codec, RecordStore store)
      throws Refusal {
    store.appendOne(texts.get(from), this);
  }
}
