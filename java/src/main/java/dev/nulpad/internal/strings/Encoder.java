package dev.nulpad.internal.strings;

import dev.nulpad.internal.strings.kernel.Kernels;
import dev.nulpad.internal.strings.kernel.Modes;
import dev.nulpad.internal.strings.kernel.Route;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.text.Records;
import dev.nulpad.internal.text.Refusal;

/** Writes a string's record. There is room for the longest result, so the text is read once. */
public final class Encoder {
  /** The most characters for one call of a kernel, during which the collector may have to wait. */
  public static final int MOST_AT_ONCE = 4096;

  private Encoder() {}

  /** Hands out the record of a range of a text, and returns the address of its contents. */
  public static long put(
      Workspace workspace, String text, int from, int to, Conversion how, boolean keepsNul) {
    int mode = keepsNul ? how.mode() | Modes.KEEP_NUL : how.mode();
    long address = Route.isLinked() ? putAtOnce(workspace, text, from, to - from, mode) : 0;
    return address != 0 ? address : putAnyText(workspace, text, from, to, how, mode);
  }

  /**
   * The usual case, or else 0. It is a method of its own so that the compiler's profile of it has
   * none of the JVM's first strings, which would make this path look too cold to inline.
   */
  private static long putAtOnce(Workspace workspace, String text, int from, int count, int mode) {
    if (count > MOST_AT_ONCE) {
      return 0;
    }
    Block block = workspace.withRoom(Kernels.roomFor(count));
    int length = Kernels.append(text, from, count, mode, block, 0);
    return length == Kernels.DECLINED ? 0 : handOut(workspace, block, length);
  }

  private static long putAnyText(
      Workspace workspace, String text, int from, int to, Conversion how, int mode) {
    Block block = workspace.withRoom(roomFor(to - from, how));
    int length;
    try {
      length = write(block, text, from, to, how, mode, workspace.isSecret());
    } catch (Refusal refusal) {
      throw refusal.asIllegalArgument();
    }
    long address = handOut(workspace, block, length);
    Route.count(1, to - from);
    return address;
  }

  private static long handOut(Workspace workspace, Block block, int length) {
    int start = block.take(Records.size(length)) + Records.PREFIX;
    workspace.pieces.addString(start, length);
    return block.address + start;
  }

  /** The room that {@link #write} needs. */
  public static int roomFor(int chars, Conversion how) {
    if (chars <= MOST_AT_ONCE) {
      return Kernels.roomFor(chars);
    }
    Records.checkLength(chars);
    int most = (how.mode() & Modes.CHARSET) == Modes.UTF_8 ? 3 : how.unit();
    return (int) Math.min((long) most * chars, Records.MAX_BYTES) + Kernels.roomFor(MOST_AT_ONCE);
  }

  /** Writes a record at {@code block.used} without handing it out, and returns its length. */
  public static int write(
      Block block, String text, int from, int to, Conversion how, int mode, boolean isSecret)
      throws Refusal {
    int length =
        to - from <= MOST_AT_ONCE
            ? append(block, 0, text, from, to, how, mode, isSecret)
            : appendInSteps(block, text, from, to, how, mode, isSecret);
    if (length == Kernels.DECLINED) {
      throw JdkEncoder.refusal(text, from, to, how, mode);
    }
    return length;
  }

  private static int appendInSteps(
      Block block, String text, int from, int to, Conversion how, int mode, boolean isSecret) {
    int length = 0;
    for (int start = from; start < to && length != Kernels.DECLINED; ) {
      int end = start + Math.min(to - start, MOST_AT_ONCE);
      if (end < to && Character.isHighSurrogate(text.charAt(end - 1))) {
        end--;
      }
      length = Records.checkLength(append(block, length, text, start, end, how, mode, isSecret));
      start = end;
    }
    return length;
  }

  private static int append(
      Block block,
      int done,
      String text,
      int from,
      int to,
      Conversion how,
      int mode,
      boolean isSecret) {
    int length =
        Route.isLinked()
            ? Kernels.append(text, from, to - from, mode, block, done)
            : Kernels.DECLINED;
    return length != Kernels.DECLINED
        ? length
        : JdkEncoder.append(block, done, text, from, to, how, mode, isSecret);
  }
}
