package dev.nulpad.internal.model;

/**
 * What a sync or a copy is to make, as one item in each array for each node. Node 0 is the root,
 * and a directory comes before its entries.
 *
 * @param text for each node a name, a NUL, a link's target or a file's source, and a NUL
 * @param contents the bytes of every {@link #FILE}
 */
public record PackedLayout(byte[] text, int[] parents, byte[] kinds, byte[] contents) {
  public static final int DIRECTORY = 0;
  public static final int SYMLINK = 1;
  public static final int HARD_LINK = 2;
  public static final int COPY = 3;

  /** Its argument is empty, or is the start and the length of its contents, such as "40,2". */
  public static final int FILE = 4;
}
