package dev.nulpad.internal.strings;

import dev.nulpad.internal.strings.kernel.Kernels;
import dev.nulpad.internal.strings.kernel.Modes;
import dev.nulpad.internal.strings.kernel.Route;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.names.Refusal;

/** Writes a string's record. There is room for the longest result, so the text is read once. */
public final class Encoder {
  /** The most characters for one call of a kernel, during which the collector may have to wait. */
  public static final int MOST_AT_ONCE = 4096;

  /** A long text is written in steps of no fewer characters, but for its last. */
  private static final int LEAST_AT_ONCE = 256;

  private static final int SAMPLES = 16;

  private Encoder() {}

  /** Hands out the record of a range of a text, and returns the address of its contents. */
  public static long put(
      Workspace workspace, String text, int from, int to, Conversion how, boolean keepsNul) {
    int mode = keepsNul ? how.mode() | Modes.KEEP_NUL : how.mode();
    long address = Route.isCritical() ? putIfShort(workspace, text, from, to - from, mode) : 0;
    return address != 0 ? address : NotInlined.put(workspace, text, from, to, how, mode);
  }

  static long putByAnyRoute(
      Workspace workspace, String text, int from, int to, Conversion how, int mode) {
    long address = Route.isLinked() ? putIfShort(workspace, text, from, to - from, mode) : 0;
    return address != 0 ? address : putAnyText(workspace, text, from, to, how, mode);
  }

  /**
   * The usual case, or else 0. The JVM's first strings make the call of this look cold, and HotSpot
   * then inlines only a very short method. The calls within it are judged afresh.
   */
  private static long putIfShort(Workspace workspace, String text, int from, int count, int mode) {
    return count > MOST_AT_ONCE ? 0 : putAtOnce(workspace, text, from, count, mode);
  }

  private static long putAtOnce(Workspace workspace, String text, int from, int count, int mode) {
    Block block = workspace.withRoom(Kernels.roomFor(count));
    int length = Kernels.append(text, from, count, mode, block, 0);
    return length == Kernels.DECLINED ? 0 : handOut(workspace, block, length);
  }

  private static long putAnyText(
      Workspace workspace, String text, int from, int to, Conversion how, int mode) {
    try {
      int length = write(workspace, text, from, to, how, mode);
      long address = handOut(workspace, workspace.withRoom(0), length);
      Route.count(1, to - from);
      return address;
    } catch (Refusal refusal) {
      throw refusal.asIllegalArgument();
    }
  }

  private static long handOut(Workspace workspace, Block block, int length) {
    int start = block.take(Records.size(length)) + Records.PREFIX;
    workspace.pieces.addString(start, length);
    return block.address + start;
  }

  /** The room for a text of up to {@link #MOST_AT_ONCE} characters. */
  public static int roomFor(String text) {
    return Kernels.roomFor(text.length());
  }

  /** Writes such a text's record at {@code block.used}, and returns its length. */
  public static int write(Block block, String text, Conversion how) throws Refusal {
    int length = append(block, 0, text, 0, text.length(), how, how.mode());
    if (length == Kernels.DECLINED) {
      throw JdkEncoder.refusal(text, 0, text.length(), how, how.mode());
    }
    return length;
  }

  /** The same for any text, in what is then the workspace's current block. */
  public static int write(
      Workspace workspace, String text, int from, int to, Conversion how, int mode) throws Refusal {
    int secrecy = workspace.isSecret() ? Modes.SECRET : 0;
    int length =
        to - from <= MOST_AT_ONCE
            ? append(
                workspace.withRoom(Kernels.roomFor(to - from)),
                0,
                text,
                from,
                to,
                how,
                mode | secrecy)
            : writeInSteps(workspace, text, from, to, how, mode | secrecy);
    if (length == Kernels.DECLINED) {
      throw JdkEncoder.refusal(text, from, to, how, mode);
    }
    return length;
  }

  /**
   * A long text that looks like ASCII gets only the room for that. If it needs more, its record
   * moves, which it may until it has been handed out.
   */
  private static int writeInSteps(
      Workspace workspace, String text, int from, int to, Conversion how, int mode) {
    int widest = (mode & Modes.CHARSET) == Modes.UTF_8 ? 3 : how.unit();
    int expected = looksLikeAscii(text, from, to) ? how.unit() : widest;
    Block block = workspace.withRoom(roomInSteps((long) expected * Records.checkLength(to - from)));
    int length = 0;
    for (int start = from; start < to && length != Kernels.DECLINED; ) {
      if (!block.hasRoom(length + Kernels.roomFor(LEAST_AT_ONCE))) {
        Block larger = workspace.withRoom(roomInSteps(length + (long) widest * (to - start)));
        larger.bytes.put(larger.used, block.bytes, block.used, Records.PREFIX + length);
        block = larger;
      }
      int count = Math.min(to - start, MOST_AT_ONCE);
      while (!block.hasRoom(length + Kernels.roomFor(count))) {
        count /= 2;
      }
      int end = start + count;
      if (end < to && Character.isHighSurrogate(text.charAt(end - 1))) {
        end--;
      }
      length = Records.checkLength(append(block, length, text, start, end, how, mode));
      start = end;
    }
    return length;
  }

  private static int roomInSteps(long bytes) {
    return (int) Math.min(bytes, Records.MAX_BYTES) + Kernels.roomFor(LEAST_AT_ONCE);
  }

  private static boolean looksLikeAscii(String text, int from, int to) {
    int bits = 0;
    for (int sample = 0; sample < SAMPLES; sample++) {
      bits |= text.charAt(from + (to - from) / SAMPLES * sample);
    }
    return bits < 0x80;
  }

  private static int append(
      Block block, int done, String text, int from, int to, Conversion how, int mode) {
    int length =
        Route.isLinked()
            ? Kernels.append(text, from, to - from, mode, block, done)
            : Kernels.DECLINED;
    return length != Kernels.DECLINED
        ? length
        : JdkEncoder.append(block, done, text, from, to, how, mode);
  }
}
