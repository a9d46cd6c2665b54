package dev.nulpad.internal.strings;

import dev.nulpad.internal.strings.kernel.Kernels;
import dev.nulpad.internal.strings.kernel.Modes;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.names.Refusal;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Encodes without the library: {@code getBytes} and one copy. It defines the right result. */
final class JdkEncoder {
  private JdkEncoder() {}

  /** As {@link Kernels#append}, but declines only what must be refused. */
  static int append(
      Block block, int done, String text, int from, int to, Conversion how, int mode) {
    Charset charset = done > 0 && how.hasMark() ? StandardCharsets.UTF_16BE : how.charset();
    int at = block.used + Records.PREFIX + done;
    int size = Kernels.DECLINED;
    if ((mode & Modes.SECRET) == 0) {
      size = copy(text.substring(from, to), charset, mode, block.bytes, at);
    } else if (!how.isForNames()) {
      size = withoutCopies(CharBuffer.wrap(text, from, to), charset, mode, block.bytes, at);
    }
    if (size == Kernels.DECLINED && how.isForNames()) {
      size = asName(CharBuffer.wrap(text, from, to), how, mode, block.bytes, at);
    }
    if (size == Kernels.DECLINED) {
      return size;
    }
    Records.finishRecord(block.bytes, block.used, done + size);
    return done + size;
  }

  /** Declines a name with a question mark, which may stand for a character that was replaced. */
  private static int copy(String text, Charset charset, int mode, ByteBuffer memory, int at) {
    if ((mode & Modes.KEEP_NUL) == 0 && text.indexOf(0) >= 0) {
      return Kernels.DECLINED;
    }
    byte[] bytes = text.getBytes(charset);
    boolean isExact = (mode & Modes.NAME) == 0 || !hasQuestionMark(bytes);
    memory.put(at, bytes);
    // The scope may yet be asked to wipe, when this array is out of reach.
    Arrays.fill(bytes, (byte) 0);
    return isExact ? bytes.length : Kernels.DECLINED;
  }

  private static boolean hasQuestionMark(byte[] bytes) {
    for (byte next : bytes) {
      if (next == '?') {
        return true;
      }
    }
    return false;
  }

  private static int asName(CharBuffer name, Conversion how, int mode, ByteBuffer memory, int at) {
    try {
      how.codec().measure(name, (mode & Modes.KEEP_NUL) != 0);
      return how.codec().fill(name, memory, at);
    } catch (Refusal refusal) {
      return Kernels.DECLINED;
    }
  }

  /** Slower than {@code getBytes}, which leaves arrays of its own on the heap. */
  private static int withoutCopies(
      CharBuffer text, Charset charset, int mode, ByteBuffer memory, int at) {
    for (int i = 0; (mode & Modes.KEEP_NUL) == 0 && i < text.length(); i++) {
      if (text.charAt(i) == 0) {
        return Kernels.DECLINED;
      }
    }
    ByteBuffer room = memory.slice(at, memory.capacity() - at);
    CharsetEncoder encoder = charset.newEncoder();
    encoder.onMalformedInput(CodingErrorAction.REPLACE);
    encoder.onUnmappableCharacter(CodingErrorAction.REPLACE).encode(text, room, true);
    return room.position();
  }

  /** Why a range of a text has been declined. Text may be a secret, so only a name is quoted. */
  static Refusal refusal(String text, int from, int to, Conversion how, int mode) {
    if (!how.isForNames()) {
      return new Refusal(null, Refusal.NUL, text.indexOf(0, from) - from);
    }
    try {
      how.codec().measure(text.substring(from, to), (mode & Modes.KEEP_NUL) != 0);
    } catch (Refusal refusal) {
      return refusal;
    }
    throw new AssertionError("A name was declined for no reason");
  }
}
