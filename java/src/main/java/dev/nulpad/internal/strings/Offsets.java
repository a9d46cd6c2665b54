package dev.nulpad.internal.strings;

import dev.nulpad.internal.strings.kernel.Modes;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Workspace;
import java.nio.ByteOrder;

/**
 * Between the offsets in a record and the indices in its string.
 *
 * <p>The first code unit of a character weighs as many chars as Java has for it, and the other
 * units weigh nothing. An index is the weight of all that comes before an offset. Each string has a
 * cursor at its last answer, so a call costs only the distance from there.
 */
public final class Offsets {
  private Offsets() {}

  public static int charIndex(Workspace workspace, long address, int offset, Conversion how) {
    return (int) move(workspace, address, offset, true, how);
  }

  public static int byteOffset(Workspace workspace, long address, int index, Conversion how) {
    return (int) (move(workspace, address, index, false, how) >>> Integer.SIZE);
  }

  /** Returns the new cursor: the offset in the high half, and the index in the low. */
  private static long move(
      Workspace workspace, long address, int goal, boolean isInBytes, Conversion how) {
    if (how.isForNames() || how.hasMark() || how.unit() == 1 && how.mode() != Modes.UTF_8) {
      throw new IllegalArgumentException(
          "Offsets need a text scope in UTF-8, or in UTF-16 or UTF-32 with no byte order mark");
    }
    Block block = workspace.blockAt(address);
    int piece = Addresses.stringAt(workspace, block, address);
    int start = workspace.pieces.start(piece);
    int size = workspace.pieces.size(piece);
    int unit = how.unit();
    boolean isLittle = unit > 1 && how.charset().name().endsWith("LE");
    boolean swaps = isLittle != (ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN);
    long cursor = workspace.pieces.cursor(piece);
    int offset = (int) (cursor >>> Integer.SIZE);
    int index = (int) cursor;
    while (offset > 0 && (isInBytes ? offset : index) > goal) {
      offset -= unit;
      index -= weight(block, start + offset, unit, swaps);
    }
    for (; offset < size; offset += unit) {
      int weight = weight(block, start + offset, unit, swaps);
      if (weight > 0 && (isInBytes ? offset : index) >= goal) {
        break;
      }
      index += weight;
    }
    int reached = isInBytes ? offset : index;
    if (reached != goal) {
      throw new IllegalArgumentException(
          (isInBytes ? "The byte offset " : "The char index ")
              + goal
              + (goal < 0 || goal > reached ? " is outside the string" : " is inside a character"));
    }
    cursor = (long) offset << Integer.SIZE | Integer.toUnsignedLong(index);
    workspace.pieces.setCursor(piece, cursor);
    return cursor;
  }

  private static int weight(Block block, int at, int unit, boolean swaps) {
    if (unit == 1) {
      int value = block.bytes.get(at) & 0xFF;
      return value >= 0xF0 ? 2 : (value & 0xC0) == 0x80 ? 0 : 1;
    } else if (unit == 2) {
      char value =
          swaps ? Character.reverseBytes(block.bytes.getChar(at)) : block.bytes.getChar(at);
      return Character.isHighSurrogate(value) ? 2 : Character.isLowSurrogate(value) ? 0 : 1;
    }
    int value = block.bytes.getInt(at);
    return Character.charCount(swaps ? Integer.reverseBytes(value) : value);
  }
}
