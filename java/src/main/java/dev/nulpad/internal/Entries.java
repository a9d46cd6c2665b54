package dev.nulpad.internal;

import java.io.IOException;
import java.util.List;

/**
 * The result of a scan, with each directory before its entries.
 *
 * @param columns one for each of the {@link Words}, or null if no attributes were read
 * @param parents for each entry, the index of its directory, or -1 for the root
 */
public record Entries(
    long[][] columns,
    byte[] names,
    int[] nameEnds,
    byte[] kinds,
    int[] parents,
    List<IOException> errors) {

  public String name(int index, boolean latin1) {
    return Names.decode(names, nameStart(index), nameLength(index), latin1);
  }

  public String path(int index, boolean latin1) {
    int length = -1;
    for (int entry = index; length < 0 || entry >= 0; entry = parents[entry]) {
      length += nameLength(entry) + 1;
    }
    byte[] path = new byte[length];
    for (int entry = index, end = length; entry >= 0; entry = parents[entry]) {
      end -= nameLength(entry);
      System.arraycopy(names, nameStart(entry), path, end, nameLength(entry));
      if (end > 0) {
        path[--end] = '/';
      }
    }
    return Names.decode(path, latin1);
  }

  private int nameStart(int index) {
    return index == 0 ? 0 : nameEnds[index - 1];
  }

  private int nameLength(int index) {
    return nameEnds[index] - nameStart(index);
  }
}
