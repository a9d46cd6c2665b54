package dev.nulpad.internal;

/**
 * The attributes of many files, with no object for each: an array for each of the {@link Words}.
 */
public record AttributeTable(long[][] columns) {
  public static AttributeTable withRows(int count) {
    return new AttributeTable(new long[Words.COUNT][count]);
  }

  public int size() {
    return columns[0].length;
  }

  public Attributes get(int row) {
    long[] words = new long[Words.COUNT];
    for (int word = 0; word < Words.COUNT; word++) {
      words[word] = columns[word][row];
    }
    return Attributes.unpack(words);
  }

  /** One of the {@link Kinds}, which is {@code UNKNOWN} if the row's call failed. */
  public int kind(int row) {
    return Kinds.ofMode((int) columns[Words.MODE_AND_LINKS][row]);
  }

  /** 0 if the row's call succeeded. */
  public int errno(int row) {
    return (int) (columns[Words.ACCESSED_NANOS_AND_ERRNO][row] >>> 32);
  }

  public void put(int row, Attributes file) {
    columns[Words.DEVICE][row] = file.device();
    columns[Words.INODE][row] = file.inode();
    columns[Words.SIZE][row] = file.size();
    columns[Words.MODE_AND_LINKS][row] = pair(file.kindAndMode(), file.linkCount());
    columns[Words.USER_AND_GROUP][row] = pair(file.user(), file.group());
    columns[Words.MODIFIED][row] = file.modifiedSeconds();
    columns[Words.CHANGED][row] = file.changedSeconds();
    columns[Words.ACCESSED][row] = file.accessedSeconds();
    columns[Words.MODIFIED_AND_CHANGED_NANOS][row] =
        pair(file.modifiedNanos(), file.changedNanos());
    columns[Words.ACCESSED_NANOS_AND_ERRNO][row] = pair(file.accessedNanos(), 0);
  }

  public void putErrno(int row, int errno) {
    columns[Words.ACCESSED_NANOS_AND_ERRNO][row] = pair(0, errno);
  }

  private static long pair(int low, int high) {
    return Integer.toUnsignedLong(low) | (long) high << 32;
  }
}
