package dev.nulpad.internal.model;

/**
 * What a sync is to make, as one item in each array for each node. Node 0 is the root, and a
 * directory comes before its entries.
 *
 * @param text for each node a name, a NUL, a link's target or a file's source, and a NUL
 */
public record PackedLayout(byte[] text, int[] parents, byte[] kinds) {
  public static final int DIRECTORY = 0;
  public static final int SYMLINK = 1;
  public static final int HARD_LINK = 2;
  public static final int COPY = 3;
  public static final int EMPTY_FILE = 4;
}
