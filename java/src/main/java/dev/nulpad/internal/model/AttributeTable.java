package dev.nulpad.internal.model;

/**
 * The attributes of many files, with no object for each: an array for each of the {@link
 * StatFields}.
 */
public record AttributeTable(long[][] columns) {
  public static AttributeTable withRows(int count) {
    return new AttributeTable(new long[StatFields.COUNT][count]);
  }

  public int size() {
    return columns[0].length;
  }

  public Attributes get(int row) {
    long[] words = new long[StatFields.COUNT];
    for (int word = 0; word < StatFields.COUNT; word++) {
      words[word] = columns[word][row];
    }
    return Attributes.unpack(words);
  }

  /** One of the {@link FileKinds}, which is {@code UNKNOWN} if the row's call failed. */
  public int kind(int row) {
    return FileKinds.ofMode((int) columns[StatFields.MODE_AND_LINKS][row]);
  }

  public long device(int row) {
    return columns[StatFields.DEVICE][row];
  }

  public int linkCount(int row) {
    return (int) (columns[StatFields.MODE_AND_LINKS][row] >>> 32);
  }

  /** 0 if the row's call succeeded. */
  public int errno(int row) {
    return (int) (columns[StatFields.ACCESSED_NANOS_AND_ERRNO][row] >>> 32);
  }

  public boolean hasFailures() {
    for (int row = 0; row < size(); row++) {
      if (errno(row) != 0) {
        return true;
      }
    }
    return false;
  }

  public void put(int row, Attributes file) {
    columns[StatFields.DEVICE][row] = file.device();
    columns[StatFields.INODE][row] = file.inode();
    columns[StatFields.SIZE][row] = file.size();
    columns[StatFields.MODE_AND_LINKS][row] = pair(file.kindAndMode(), file.linkCount());
    columns[StatFields.USER_AND_GROUP][row] = pair(file.user(), file.group());
    columns[StatFields.MODIFIED][row] = file.modifiedSeconds();
    columns[StatFields.CHANGED][row] = file.changedSeconds();
    columns[StatFields.ACCESSED][row] = file.accessedSeconds();
    columns[StatFields.MODIFIED_AND_CHANGED_NANOS][row] =
        pair(file.modifiedNanos(), file.changedNanos());
    columns[StatFields.ACCESSED_NANOS_AND_ERRNO][row] = pair(file.accessedNanos(), 0);
  }

  public void putErrno(int row, int errno) {
    columns[StatFields.ACCESSED_NANOS_AND_ERRNO][row] = pair(0, errno);
  }

  private static long pair(int low, int high) {
    return Integer.toUnsignedLong(low) | (long) high << 32;
  }
}
