package dev.nulpad.internal.strings.memory;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Off-heap memory that is handed out from its start. It is aligned to 8, and never moves. */
public final class Block {
  /** In native byte order. */
  public final ByteBuffer bytes;

  /** 0 if this JVM does not reveal it. */
  public final long address;

  public final int size;

  /** Frees the memory at once. Null if only the garbage collector can. */
  final Runnable free;

  /** How much has been handed out: a multiple of 8. */
  public int used;

  /** In a workspace: the block that was filled before this one, and its own first piece. */
  Block previous;

  int firstPiece;

  Block(ByteBuffer bytes, long address, Runnable free) {
    this.bytes = bytes.order(ByteOrder.nativeOrder());
    this.address = address;
    this.size = bytes.capacity();
    this.free = free;
  }

  /** Zeroed memory of the garbage collector's. */
  public static Block collected(int size) {
    ByteBuffer bytes = ByteBuffer.allocateDirect(size);
    return new Block(bytes, OffHeap.get().addressOf(bytes), null);
  }

  public boolean hasRoom(int room) {
    return room <= size - used;
  }

  /** Hands out room that is there, rounded up to a multiple of 8, and returns its offset. */
  public int take(int room) {
    int start = used;
    used = start + (room + Long.BYTES - 1 & -Long.BYTES);
    return start;
  }

  void wipe() {
    for (int at = 0; at < size; at += Long.BYTES) {
      bytes.putLong(at, 0);
    }
  }
}
