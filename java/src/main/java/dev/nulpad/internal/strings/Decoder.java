package dev.nulpad.internal.strings;

import dev.nulpad.internal.strings.kernel.Kernels;
import dev.nulpad.internal.strings.kernel.Modes;
import dev.nulpad.internal.strings.kernel.Route;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Makes a string of the bytes of a reply. The workspace gives scratch space. */
public final class Decoder {
  /** The most bytes for one call of a kernel, during which the collector may have to wait. */
  private static final int MOST_AT_ONCE = 16 << 10;

  /**
   * Most replies end within this many bytes, and then one call finds the end and decodes. The room
   * for that fits a workspace's first block.
   */
  private static final int SHORT = 1900;

  /** No system has smaller pages. */
  private static final int PAGE = 4096;

  private Decoder() {}

  /** Decodes {@code length} bytes, NULs too. */
  public static String counted(
      Workspace workspace, Block from, int start, int length, Conversion how) {
    String text =
        length > MOST_AT_ONCE || !Route.decodes()
            ? null
            : Kernels.read(from, start, length, how.mode() | Modes.KEEP_NUL, workspace);
    return text != null ? text : byJdk(workspace, from, start, length, how);
  }

  /** Decodes up to a terminator, or {@code limit} bytes if there is none among them. */
  public static String terminated(
      Workspace workspace, Block from, int start, int limit, Conversion how) {
    String text =
        Route.decodes()
            ? Kernels.read(from, start, Math.min(limit, SHORT), how.mode(), workspace)
            : null;
    return text != null ? text : findAndDecode(workspace, from, start, limit, how);
  }

  private static String findAndDecode(
      Workspace workspace, Block from, int start, int limit, Conversion how) {
    int end = start + Math.min(limit, Records.MAX_BYTES + how.unit());
    end = how.unit() == 1 ? findNul(from, start, end) : findUnit(from, start, end, how.unit());
    return counted(workspace, from, start, Records.checkLength(end - start), how);
  }

  /** Tests 8 bytes at once, but never across the end of a page: the next may not be mapped. */
  private static int findNul(Block from, int start, int end) {
    ByteBuffer bytes = from.bytes;
    for (int at = start; at < end; ) {
      int pageEnd = Math.min(end, at + PAGE - (int) (from.address + at & PAGE - 1));
      for (; at <= pageEnd - Long.BYTES; at += Long.BYTES) {
        long nuls = nulsOf(bytes.getLong(at));
        if (nuls != 0) {
          return at + Long.numberOfTrailingZeros(nuls) / Byte.SIZE;
        }
      }
      for (; at < pageEnd; at++) {
        if (bytes.get(at) == 0) {
          return at;
        }
      }
    }
    return end;
  }

  /** The lowest bit that is set is in the first byte that is 0. */
  private static long nulsOf(long bytes) {
    long word = ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN ? Long.reverseBytes(bytes) : bytes;
    return word - 0x0101_0101_0101_0101L & ~word & 0x8080_8080_8080_8080L;
  }

  /** A terminator counts even if {@code end} cuts it short. */
  private static int findUnit(Block from, int start, int end, int unit) {
    int at = start;
    for (; at <= end - unit; at += unit) {
      if ((unit == Short.BYTES ? from.bytes.getShort(at) : from.bytes.getInt(at)) == 0) {
        return at;
      }
    }
    for (int rest = at; rest < end; rest++) {
      if (from.bytes.get(rest) != 0) {
        return end;
      }
    }
    return at;
  }

  private static String byJdk(
      Workspace workspace, Block from, int start, int length, Conversion how) {
    byte[] bytes = arrayFor(workspace, length);
    from.bytes.get(start, bytes, 0, length);
    String text =
        how.isForNames()
            ? how.codec().decode(bytes, 0, length)
            : new String(bytes, 0, length, how.charset());
    if (bytes != workspace.bytes) {
      Arrays.fill(bytes, (byte) 0);
    }
    Route.count(1, length);
    return text;
  }

  /** An array that the workspace lets go of is cleared, as it may yet be asked to wipe. */
  private static byte[] arrayFor(Workspace workspace, int length) {
    byte[] kept = workspace.bytes;
    if (kept != null && kept.length >= length) {
      return kept;
    } else if (length > Workspace.LARGEST_KEPT_ARRAY) {
      return new byte[length];
    } else if (kept != null) {
      Arrays.fill(kept, (byte) 0);
    }
    workspace.bytes = new byte[Math.min(2 * length, Workspace.LARGEST_KEPT_ARRAY)];
    return workspace.bytes;
  }
}
