package dev.nulpad.internal.strings;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.strings.memory.Block;
import dev.nulpad.internal.strings.memory.Pieces;
import dev.nulpad.internal.strings.memory.Records;
import dev.nulpad.internal.strings.memory.Workspace;

/** The calls of a scope that take an address back. They refuse any that it did not hand out. */
public final class Addresses {
  private Addresses() {}

  /** Hands out room that starts with a terminator. Even an empty buffer has a start of its own. */
  public static long buffer(Workspace workspace, int capacity) {
    if (capacity < 0 || capacity > Records.MAX_BYTES) {
      throw new IllegalArgumentException(
          "The capacity is not in 0.." + Records.MAX_BYTES + ": " + capacity);
    }
    int room = Math.max(capacity, Long.BYTES);
    Block block = workspace.withRoom(room);
    int start = block.take(room);
    block.bytes.putLong(start, 0);
    workspace.pieces.addBuffer(start, capacity);
    return block.address + start;
  }

  public static int length(Workspace workspace, long address) {
    return address == 0
        ? 0
        : workspace.pieces.size(stringAt(workspace, workspace.blockAt(address), address));
  }

  /** Decodes a buffer or a string, up to its terminator or its end. */
  public static String decode(Workspace workspace, long address, Conversion how) {
    Block block = workspace.blockAt(address);
    int piece = startingAt(workspace, block, address);
    if (piece < 0) {
      throw new IllegalArgumentException(
          hex(address) + " starts no buffer or string of this scope");
    }
    Pieces pieces = workspace.pieces;
    return NotInlined.terminated(workspace, block, pieces.start(piece), pieces.size(piece), how);
  }

  /** Decodes a range inside a buffer, or inside a string and its terminator. */
  public static String decode(Workspace workspace, long address, int length, Conversion how) {
    Checks.notNegative(length, "length");
    Block block = workspace.blockAt(address);
    int offset = block == null ? 0 : (int) (address - block.address);
    int piece = block == null ? -1 : workspace.pieceAt(block, offset);
    Pieces pieces = workspace.pieces;
    if (piece < 0
        || (long) offset - pieces.start(piece) + length
            > pieces.size(piece) + (pieces.isBuffer(piece) ? 0 : how.unit())) {
      throw new IllegalArgumentException(
          "The " + length + " bytes at " + hex(address) + " are not in this scope");
    }
    return NotInlined.counted(workspace, block, offset, length, how);
  }

  /** The piece of the string at an address. {@code block} is the one at that address, or null. */
  static int stringAt(Workspace workspace, Block block, long address) {
    int piece = startingAt(workspace, block, address);
    if (piece < 0 || workspace.pieces.isBuffer(piece)) {
      throw new IllegalArgumentException(hex(address) + " is not a string of this scope");
    }
    return piece;
  }

  private static int startingAt(Workspace workspace, Block block, long address) {
    int piece = block == null ? -1 : workspace.pieceAt(block, (int) (address - block.address));
    return piece >= 0 && block.address + workspace.pieces.start(piece) == address ? piece : -1;
  }

  private static String hex(long address) {
    return "0x" + Long.toHexString(address);
  }
}
