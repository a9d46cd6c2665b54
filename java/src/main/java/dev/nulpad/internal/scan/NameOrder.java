package dev.nulpad.internal.scan;

import dev.nulpad.internal.base.IntList;
import dev.nulpad.internal.model.Children;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.spi.Listing;
import java.util.Arrays;

/**
 * Sorts names by their bytes, with no object for each. An item is a {@code long} whose low half
 * says which name it is. Its high half takes four bytes of the name at a time, so that the items
 * sort as numbers.
 */
final class NameOrder {
  private interface Bytes {
    /** Four bytes of a name, with zeros beyond its end. */
    int at(int name, int offset);
  }

  private NameOrder() {}

  /** The indexes of the entries in order. */
  static int[] of(Listing entries) {
    long[] items = new long[entries.size()];
    Arrays.setAll(items, index -> index);
    sort(
        items,
        0,
        items.length,
        0,
        (name, at) ->
            word(entries.bytes(), entries.start(name) + at, entries.length(name) - at, 0));
    int[] order = new int[items.length];
    Arrays.setAll(order, index -> (int) items[index]);
    return order;
  }

  /**
   * The indexes of the entries in the order of their whole paths, without building the paths.
   *
   * <p>A directory is sorted among its siblings twice: as "name" for itself, and as "name/" for all
   * that is below it. That puts "a.txt" between "a" and "a/b". The second is the index with its
   * bits flipped.
   */
  static int[] of(Entries found) {
    Bytes bytes =
        (name, at) -> {
          int entry = name < 0 ? ~name : name;
          int start = found.nameStart(entry);
          int rest = found.nameEnds()[entry] - start - at;
          return word(found.names(), start + at, rest, name < 0 ? '/' : 0);
        };
    Children children = new Children(found.kinds().length, entry -> found.parents()[entry]);
    IntList order = new IntList(found.kinds().length);
    IntList due = new IntList(64);
    for (int directory = -1; ; directory = ~due.pop()) {
      long[] items = new long[2 * children.count(directory)];
      int count = 0;
      for (int index = 0; index < items.length / 2; index++) {
        int entry = children.get(directory, index);
        items[count++] = entry;
        if (found.kinds()[entry] == FileKinds.DIRECTORY) {
          items[count++] = ~entry;
        }
      }
      sort(items, 0, count, 0, bytes);
      while (count > 0) {
        due.add((int) items[--count]);
      }
      while (due.size() > 0 && due.get(due.size() - 1) >= 0) {
        order.add(due.pop());
      }
      if (due.size() == 0) {
        return order.toArray();
      }
    }
  }

  /** {@code rest} bytes of a name are left at {@code start}, and {@code last} follows them. */
  private static int word(byte[] names, int start, int rest, int last) {
    int word = 0;
    for (int at = 0; at < Integer.BYTES; at++) {
      word = word << Byte.SIZE | (at < rest ? names[start + at] & 0xFF : at == rest ? last : 0);
    }
    return word;
  }

  /** The names of these items are the same before {@code offset}. */
  private static void sort(long[] items, int from, int to, int offset, Bytes bytes) {
    for (int index = from; index < to; index++) {
      int name = (int) items[index];
      int key = bytes.at(name, offset);
      items[index] = (long) (key ^ Integer.MIN_VALUE) << 32 | Integer.toUnsignedLong(name);
    }
    Arrays.sort(items, from, to);
    for (int start = from, end = from; start < to; start = end) {
      long key = items[start] >> 32;
      while (end < to && items[end] >> 32 == key) {
        end++;
      }
      if (end - start > 1 && (byte) key != 0) {
        sort(items, start, end, offset + Integer.BYTES, bytes);
      }
    }
  }
}
