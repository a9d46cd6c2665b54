package dev.nulpad.internal;

import java.nio.ByteBuffer;
import java.util.List;

/** Turns text into the bytes of records. */
public interface Encoder {
  /** The address of a direct buffer, or 0 if this back end has none to give. */
  long addressOf(ByteBuffer memory);

  /** The encoded length. Takes no memory, so that a text can be refused before any is taken. */
  int measure(String text, boolean latin1) throws Refusal;

  /** Writes a measured text at {@code start} of a direct buffer. */
  void fill(String text, boolean latin1, ByteBuffer memory, int start, int length) throws Refusal;

  /** A text's record, in memory of its own. */
  default ByteBuffer record(String text, boolean latin1) throws Refusal {
    int length = measure(text, latin1);
    ByteBuffer memory = Records.blank(length);
    fill(text, latin1, memory, Records.PREFIX, length);
    return memory;
  }

  /** Appends at least the text at {@code from}. If one is refused, those before it are appended. */
  void appendSome(List<String> texts, int from, boolean latin1, RecordStore store) throws Refusal;
}
