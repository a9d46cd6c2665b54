package dev.nulpad.internal.nio;

import dev.nulpad.internal.Block;
import dev.nulpad.internal.Encoder;
import dev.nulpad.internal.Names;
import dev.nulpad.internal.RecordStore;
import dev.nulpad.internal.Records;
import dev.nulpad.internal.Refusal;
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

  /** Without the library, a string's storage cannot be seen. */
  @Override
  public boolean isVerbatim(String text, boolean latin1, boolean allowNul) {
    return false;
  }

  @Override
  public void copyVerbatim(String text, ByteBuffer memory, int start) {
    Names.fill(text, true, memory, start);
  }

  @Override
  public int measure(String text, boolean latin1) throws Refusal {
    Records.checkLength(text.length());
    return Records.checkLength(Names.measure(text, latin1));
  }

  @Override
  public int roomFor(String text, boolean latin1) throws Refusal {
    return measure(text, latin1);
  }

  @Override
  public int fill(String text, boolean latin1, Block block, int start, int room) {
    return Names.fill(text, latin1, block.bytes(), start);
  }

  @Override
  public void appendSome(List<String> texts, int from, boolean latin1, RecordStore store)
      throws Refusal {
    store.appendOne(texts.get(from), this);
  }
}
