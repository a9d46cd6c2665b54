package dev.nulpad.internal.text;

import java.nio.ByteBuffer;

/**
 * The contents of a record that never changes.
 *
 * @param address that of the first byte, or 0 if the back end has none to give
 * @param isCString whether the contents hold no NUL
 */
public record Encoded(ByteBuffer memory, int start, int length, long address, boolean isCString) {
  /** Views the record at offset {@code record} of {@code memory}, which is at {@code base}. */
  public static Encoded at(ByteBuffer memory, long base, int record, boolean isCString) {
    int start = record + Records.PREFIX;
    return new Encoded(
        memory, start, memory.getInt(record), base == 0 ? 0 : base + start, isCString);
  }

  public Encoded withCString(boolean hasNoNul) {
    return new Encoded(memory, start, length, address, hasNoNul);
  }

  public ByteBuffer slice() {
    return memory.slice(start, length);
  }

  public byte[] toBytes() {
    byte[] bytes = new byte[length];
    memory.get(start, bytes);
    return bytes;
  }

  public String decode(Codec codec) {
    return codec.decode(toBytes());
  }

  public void copyTo(ByteBuffer target, int at) {
    target.put(at, memory, start, length);
  }

  /** This path for a message, in time that does not grow with its length. */
  public String describe(Codec codec) {
    if (length <= Names.MAX_UNITS) {
      return decode(codec);
    }
    byte[] head = new byte[Names.SHOWN_OF_OVERLONG_TEXT];
    memory.get(start, head);
    return codec.decode(head) + "... (" + length + " bytes)";
  }
}
