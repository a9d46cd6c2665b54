package dev.nulpad.internal.strings.memory;

import java.util.Arrays;

/**
 * The strings and buffers that a scope has handed out, numbered in order. Native code can write
 * anything into a block, so their bounds are kept here and never read back from there.
 */
public final class Pieces {
  private static final long IS_BUFFER = 1L << 31;
  private static final int MOST_KEPT = 8192;

  /** For each: its offset in its block in the high half, and then the flag and its size. */
  private long[] entries = new long[8];

  /** A number for each piece that has been asked for one, or that comes before such a piece. */
  private long[] cursors;

  private int cursorCount;
  private int count;

  Pieces() {}

  public void addString(int start, int size) {
    add((long) start << Integer.SIZE | size);
  }

  public void addBuffer(int start, int size) {
    add((long) start << Integer.SIZE | IS_BUFFER | size);
  }

  private void add(long entry) {
    if (count == entries.length) {
      entries = Arrays.copyOf(entries, (int) Math.min(2L * count, Integer.MAX_VALUE));
    }
    entries[count++] = entry;
  }

  public int start(int piece) {
    return (int) (entries[piece] >>> Integer.SIZE);
  }

  public int size(int piece) {
    return (int) entries[piece] & Integer.MAX_VALUE;
  }

  public boolean isBuffer(int piece) {
    return (entries[piece] & IS_BUFFER) != 0;
  }

  /** What {@link #setCursor} has stored, or 0. */
  public long cursor(int piece) {
    return piece < cursorCount ? cursors[piece] : 0;
  }

  public void setCursor(int piece, long cursor) {
    if (piece >= cursorCount) {
      if (cursors == null || cursors.length <= piece) {
        cursors = Arrays.copyOf(cursors == null ? new long[0] : cursors, entries.length);
      }
      Arrays.fill(cursors, cursorCount, piece, 0);
      cursorCount = piece + 1;
    }
    cursors[piece] = cursor;
  }

  int count() {
    return count;
  }

  /** The last of the pieces {@code first} to {@code end} that starts by an offset, or else -1. */
  int lastAt(int offset, int first, int end) {
    int above = Arrays.binarySearch(entries, first, end, (offset + 1L << Integer.SIZE) - 1);
    return -above - 2 >= first ? -above - 2 : -1;
  }

  void clear() {
    count = 0;
    cursorCount = 0;
  }

  void shrink() {
    if (entries.length > MOST_KEPT) {
      entries = new long[8];
      cursors = null;
    }
  }
}
