package dev.nulpad.internal.text;

import java.nio.ByteBuffer;
import java.util.List;

/** Turns text into the bytes of records, and provides memory for them. */
public interface Encoder {
  /** The address of a direct buffer, or 0 if this JVM does not reveal it. */
  long addressOf(ByteBuffer memory);

  /** Memory that lasts until this thread frees it, once. It need not be zeroed. */
  Block allocate(int size);

  /**
   * Whether the string's storage is already its encoding, as with ASCII, and this back end can copy
   * it. False is always a correct answer.
   */
  default boolean isVerbatim(String text, Codec codec, boolean allowNul) {
    return false;
  }

  /** Writes a text that {@link #isVerbatim} has accepted: one byte for each character. */
  default void copyVerbatim(String text, ByteBuffer memory, int start) {
    Codec.LATIN_1.fill(text, memory, start);
  }

  /** The encoded length. Takes no memory, so that a text can be refused before any is taken. */
  int measure(String text, Codec codec) throws Refusal;

  /** The room with which {@link #fill} is fastest. It may be more than the encoded length. */
  int roomFor(String text, Codec codec) throws Refusal;

  /**
   * Writes a text at {@code start}, and returns its encoded length. {@code room} comes from {@link
   * #measure} or {@link #roomFor}, and all of it may be overwritten.
   */
  int fill(String text, Codec codec, Block block, int start, int room) throws Refusal;

  /** Appends at least the text at {@code from}. If one is refused, those before it are appended. */
  void appendSome(List<String> texts, int from, Codec codec, RecordStore store) throws Refusal;
}
