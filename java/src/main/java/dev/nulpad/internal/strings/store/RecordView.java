package dev.nulpad.internal.strings.store;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.strings.Conversion;
import dev.nulpad.internal.strings.Encoder;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.nio.ByteBuffer;

/**
 * The contents of a record that never changes.
 *
 * @param address that of the first byte, or 0 if the back end has none to give
 * @param isCString whether the contents hold no NUL
 */
public record RecordView(
    ByteBuffer memory, int start, int length, long address, boolean isCString) {
  /** Views the record at offset {@code record} of {@code memory}, which is at {@code base}. */
  public static RecordView at(ByteBuffer memory, long base, int record, boolean isCString) {
    int start = record + Records.PREFIX;
    return new RecordView(
        memory, start, memory.getInt(record), base == 0 ? 0 : base + start, isCString);
  }

  /** Encodes a name in a workspace, for the caller to copy before it closes that. */
  static RecordView inScratch(Workspace workspace, String name, Conversion how) throws Refusal {
    Encoder.write(workspace, name, 0, name.length(), how, how.mode());
    Block scratch = workspace.withRoom(0);
    return at(scratch.bytes, scratch.address, scratch.used, true);
  }

  public RecordView withCString(boolean hasNoNul) {
    return new RecordView(memory, start, length, address, hasNoNul);
  }

  public ByteBuffer slice() {
    return memory.slice(start, length);
  }

  public byte[] toBytes() {
    byte[] bytes = new byte[length];
    memory.get(start, bytes);
    return bytes;
  }

  public String decode(NameCodec codec) {
    return codec.decode(toBytes());
  }

  public void copyTo(ByteBuffer target, int at) {
    target.put(at, memory, start, length);
  }

  /** The text for a message, in time that does not grow with its length. */
  public String describe(NameCodec codec) {
    if (length <= Escapes.LONGEST_QUOTED) {
      return decode(codec);
    }
    byte[] head = new byte[Escapes.QUOTED_OF_LONGER];
    memory.get(start, head);
    return codec.decode(head) + "... (" + length + " bytes)";
  }
}
