package dev.nulpad.internal.git;

import dev.nulpad.internal.base.IntList;
import dev.nulpad.internal.pattern.TrackedPaths;
import java.util.Arrays;

/**
 * Makes a tree of an index's ordered paths. A directory's name is stored once, so the shared
 * prefixes of version 4 are not multiplied out.
 */
final class TrackedPathsBuilder {
  /** Holds two million paths with names of 20 bytes. */
  private static final int MOST_BYTES = 64 << 20;

  private static final int BYTES_PER_ENTRY = 3 * Integer.BYTES;

  private byte[] names = new byte[256];
  private int namesLength;
  private int entries;
  private final IntList table = new IntList(64);

  /** The entries so far of the directories on the last path, in the form of the table. */
  private final IntList pending = new IntList(64);

  /** For each of those directories but the top, where its entries start in {@link #pending}. */
  private final IntList firstEntries = new IntList(16);

  /** And where the names of its entries start in a path. */
  private final IntList nameStarts = new IntList(16);

  private byte[] last = new byte[256];
  private int lastLength;

  void add(byte[] path, int length, int type) throws BadIndex {
    int common = Arrays.mismatch(last, 0, lastLength, path, 0, length);
    if (length == 0) {
      throw BadIndex.damaged("a path is empty");
    } else if (common < 0) {
      // The stages of a conflict share their path.
      return;
    } else if (common == length
        || common < lastLength && Byte.compareUnsigned(path[common], last[common]) < 0) {
      throw BadIndex.damaged("its paths are out of order");
    }
    while (nameStart() > common) {
      closeDirectory();
    }
    int start = nameStart();
    for (int at = common; at < length; at++) {
      if (path[at] == '/' && at > start) {
        addEntry(path, start, at + 1, TrackedPaths.ABSENT);
        start = at + 1;
        firstEntries.add(pending.size());
        nameStarts.add(start);
      } else if (path[at] == '/' || path[at] == 0) {
        throw BadIndex.damaged("a path has an empty name or a NUL");
      }
    }
    if ((start == length) != (type == IndexFile.SPARSE_DIRECTORY)) {
      throw BadIndex.damaged("a path's ending does not fit its mode");
    } else if (start < length) {
      int kind = type == IndexFile.SUBMODULE ? TrackedPaths.SUBMODULE : TrackedPaths.FILE;
      addEntry(path, start, length, kind);
    }
    last = length <= last.length ? last : Arrays.copyOf(last, IndexFile.LONGEST_PATH);
    System.arraycopy(path, common, last, common, length - common);
    lastLength = length;
  }

  TrackedPaths build() {
    while (nameStarts.size() > 0) {
      closeDirectory();
    }
    int top = moveToTable(0);
    return new TrackedPaths(Arrays.copyOf(names, namesLength), table.toArray(), top);
  }

  private int nameStart() {
    return nameStarts.size() == 0 ? 0 : nameStarts.get(nameStarts.size() - 1);
  }

  private void addEntry(byte[] path, int start, int end, int kind) throws BadIndex {
    int namesEnd = namesLength + end - start;
    if (namesEnd + BYTES_PER_ENTRY * ++entries > MOST_BYTES) {
      throw BadIndex.tooLarge("paths that need over " + (MOST_BYTES >> 20) + " MiB");
    } else if (namesEnd > names.length) {
      names = Arrays.copyOf(names, Math.min(2 * namesEnd, MOST_BYTES));
    }
    System.arraycopy(path, start, names, namesLength, end - start);
    pending.add(namesLength);
    pending.add(namesEnd);
    pending.add(kind);
    namesLength = namesEnd;
  }

  /** The entry before a directory's own entries is the directory, which now gets its position. */
  private void closeDirectory() {
    nameStarts.pop();
    int position = moveToTable(firstEntries.pop());
    pending.pop();
    pending.add(position);
  }

  private int moveToTable(int first) {
    int position = table.size();
    table.add((pending.size() - first) / 3);
    for (int index = first; index < pending.size(); index++) {
      table.add(pending.get(index));
    }
    pending.truncate(first);
    return position;
  }
}
