package dev.nulpad.internal.pattern;

/**
 * The paths in a repository's index, as a tree. {@code tracked.rs} reads the same arrays.
 *
 * <p>A directory is a position in {@link #table}. There is its number of entries, and then for
 * each, in the order of their names, where the name starts and ends in {@link #names}, and what it
 * is: {@link #FILE}, {@link #SUBMODULE} or a directory. As in git, a directory's name ends in a
 * slash.
 */
public final class TrackedPaths {
  public static final int ABSENT = -1;
  public static final int FILE = -2;
  public static final int SUBMODULE = -3;

  public final byte[] names;
  public final int[] table;
  public final int top;

  public TrackedPaths(byte[] names, int[] table, int top) {
    this.names = names;
    this.table = table;
    this.top = top;
  }

  /** What a directory holds under a name, in which each character stands for a byte. */
  public int find(int directory, String name) {
    for (int low = 0, high = table[directory]; low < high; ) {
      int middle = (low + high) >>> 1;
      int entry = directory + 1 + 3 * middle;
      int order = compare(table[entry], table[entry + 1], name);
      if (order == 0) {
        return table[entry + 2];
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return ABSENT;
  }

  private int compare(int start, int end, String name) {
    for (int index = 0; index < Math.min(end - start, name.length()); index++) {
      int order = (names[start + index] & 0xFF) - name.charAt(index);
      if (order != 0) {
        return order;
      }
    }
    return end - start - name.length();
  }
}
