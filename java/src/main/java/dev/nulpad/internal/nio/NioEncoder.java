package dev.nulpad.internal.nio;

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
    return 0;
  }

  @Override
  public int measure(String text, boolean latin1) throws Refusal {
    Records.checkLength(text.length());
    return Records.checkLength(Names.measure(text, latin1));
  }

  @Override
  public void fill(String text, boolean latin1, ByteBuffer memory, int start, int length) {
    Names.fill(text, latin1, memory, start);
  }

  @Override
  public void appendSome(List<String> texts, int from, boolean latin1, RecordStore store)
      throws Refusal {
    store.appendOne(texts.get(from), this);
  }
}
