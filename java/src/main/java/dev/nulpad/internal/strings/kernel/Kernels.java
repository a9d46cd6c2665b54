package dev.nulpad.internal.strings.kernel;

import dev.nulpad.internal.load.Library;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Workspace;
import java.lang.ref.Reference;

/**
 * Runs the library's kernels by the best {@link Route} that is linked. A kernel handles only what
 * is plain. It declines the rest, and the JDK's charsets then give the result or the error.
 */
public final class Kernels {
  public static final int DECLINED = -1;

  private Kernels() {}

  /** Registers the native methods. The library must be loaded. */
  public static void bind() {
    Library.bind(Kernels.class, Library.KERNELS);
  }

  /** The room that {@link #append} needs: for the longest result, and for staging. */
  public static int roomFor(int chars) {
    return 5 * chars + Modes.SLACK;
  }

  /**
   * Appends part of a text to the record at {@code block.used}, which has {@code done} bytes and
   * {@link #roomFor} more. Returns its new length, or {@link #DECLINED}. A route must be linked.
   */
  public static int append(String text, int start, int count, int mode, Block block, int done) {
    int route = Route.current;
    int length;
    if ((mode & Modes.CHARSET) == Modes.OTHER) {
      length = DECLINED;
    } else if (route == Route.CRITICAL) {
      int form = mode | StringStorage.coder(text) * Modes.WIDE;
      long record = block.address + block.used;
      length = Downcalls.encode(StringStorage.value(text), start, count, form, record, done);
    } else if (route == Route.STAGED) {
      length = appendStaged(text, start, count, mode, block, done);
    } else {
      length = appendPortably(text, start, count, mode, block, done);
    }
    Reference.reachabilityFence(block);
    return length;
  }

  private static int appendStaged(
      String text, int start, int count, int mode, Block block, int done) {
    int coder = StringStorage.coder(text);
    byte[] storage = StringStorage.value(text);
    long record = block.address + block.used;
    if ((coder | done | mode & Modes.UTF_16) == 0
        && count <= Route.longestJavaCopy
        && AsciiCopy.toRecord(storage, start, count, record)) {
      return count;
    }
    int staged = stagingOffset(block, done, count);
    block.bytes.put(staged, storage, start << coder, count << coder);
    return (int) encode(block.address + staged, count, mode | coder * Modes.WIDE, record, done);
  }

  /** JNI copies a string slowly, so this gains on {@code getBytes} only beyond Latin-1. */
  private static int appendPortably(
      String text, int start, int count, int mode, Block block, int done) {
    if (count == 0 || text.charAt(start + count / 2) <= 0xFF) {
      return DECLINED;
    }
    long staged = block.address + stagingOffset(block, done, count);
    return (int) encodeString(text, start, staged, count, mode, block.address + block.used, done);
  }

  /** The end of the room, where the kernel writes nothing. */
  private static int stagingOffset(Block block, int done, int count) {
    return block.used + done + roomFor(count) - 2 * count & -Long.BYTES;
  }

  /**
   * Copies a string's characters as they are, for a file call to encode. The library must be
   * loaded. Returns whether they are UTF-16, and not Latin-1.
   */
  public static boolean stage(String text, Block block, int to) {
    if (Route.current < Route.STAGED) {
      copyUnits(text, 0, text.length(), block.address + to);
      return true;
    }
    block.bytes.put(to, StringStorage.value(text));
    return StringStorage.coder(text) != 0;
  }

  /**
   * The string for {@code limit} bytes of a block, or without {@code KEEP_NUL} for those before a
   * terminator among them. Null if it is declined. {@link Route#decodes} must hold.
   */
  public static String read(Block from, int start, int limit, int mode, Workspace workspace) {
    if ((mode & Modes.CHARSET) == Modes.OTHER) {
      return null;
    }
    Block scratch = workspace.withRoom(2 * limit + Modes.SLACK);
    long bytes = from.address + start;
    long to = scratch.address + scratch.used;
    int result =
        Route.current == Route.CRITICAL
            ? Downcalls.decode(bytes, limit, mode, to)
            : (int) decode(bytes, limit, mode, to);
    if (result < 0) {
      return null;
    }
    boolean isInPlace = (result & Modes.IN_PLACE) != 0;
    byte[] storage = new byte[result >>> Modes.SIZE_SHIFT];
    (isInPlace ? from : scratch).bytes.get(isInPlace ? start : scratch.used, storage);
    return StringStorage.adopt(storage, (byte) ((result & Modes.WIDE) == 0 ? 0 : 1));
  }

  // These trust their arguments. See strings/mod.rs.

  static native long vectorUnit(Object[] out);

  /** Gives method handles for {@code String.value}, {@code String.coder} and a constructor. */
  static native long stringHandles(Object[] out);

  /** The addresses of the C functions behind {@link #encode} and {@link #decode}. */
  static native long encodeFunction();

  static native long decodeFunction();

  private static native long copyUnits(String text, int start, int count, long to);

  private static native long encode(long staged, int count, int mode, long record, int done);

  private static native long encodeString(
      String text, int start, long staged, int count, int mode, long record, int done);

  private static native long decode(long from, int limit, int mode, long to);
}
