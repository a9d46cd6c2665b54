package dev.nulpad.internal.model;

import dev.nulpad.internal.strings.names.NameCodec;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The result of a scan, with each directory before its entries.
 *
 * @param attributes null if none were read
 * @param parents for each entry, the index of its directory, or -1 for the root
 */
public record Entries(
    AttributeTable attributes,
    byte[] names,
    int[] nameEnds,
    byte[] kinds,
    int[] parents,
    List<IOException> errors) {

  public Entries withErrors(List<IOException> others) {
    return new Entries(attributes, names, nameEnds, kinds, parents, others);
  }

  /** The entries that pass a test. If an entry passes, its directory must too. */
  public Entries only(IntPredicate test) {
    int[] kept = IntStream.range(0, kinds.length).filter(test).toArray();
    int[] newIndexes = new int[kinds.length];
    ByteArrayOutputStream newNames = new ByteArrayOutputStream();
    int[] newEnds = new int[kept.length];
    byte[] newKinds = new byte[kept.length];
    int[] newParents = new int[kept.length];
    AttributeTable table = attributes == null ? null : AttributeTable.withRows(kept.length);
    for (int index = 0; index < kept.length; index++) {
      int old = kept[index];
      newIndexes[old] = index;
      newNames.write(names, nameStart(old), nameLength(old));
      newEnds[index] = newNames.size();
      newKinds[index] = kinds[old];
      newParents[index] = parents[old] < 0 ? -1 : newIndexes[parents[old]];
      if (table != null) {
        table.put(index, attributes.get(old));
      }
    }
    return new Entries(table, newNames.toByteArray(), newEnds, newKinds, newParents, errors);
  }

  public String name(int index, NameCodec codec) {
    return codec.decode(names, nameStart(index), nameLength(index));
  }

  public String path(int index, NameCodec codec) {
    return codec.decode(pathBytes(index));
  }

  private byte[] pathBytes(int index) {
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
    return path;
  }

  /** The paths of the regular files, for a sorted scan. */
  public List<String> regularFiles(NameCodec codec) {
    List<String> paths = new ArrayList<>(kinds.length);
    byte[] path = new byte[0];
    int directory = -1;
    int start = 0;
    for (int index = 0; index < kinds.length; index++) {
      if (kinds[index] == FileKinds.FILE) {
        // Neighbours mostly share their directory.
        if (parents[index] != directory) {
          directory = parents[index];
          path = directory < 0 ? path : pathBytes(directory);
          start = directory < 0 ? 0 : path.length + 1;
        }
        int end = start + nameLength(index);
        if (end > path.length) {
          path = Arrays.copyOf(path, end + 32);
          path[Math.max(start - 1, 0)] = '/';
        }
        System.arraycopy(names, nameStart(index), path, start, nameLength(index));
        paths.add(codec.decode(path, 0, end));
      }
    }
    return paths;
  }

  public int nameStart(int index) {
    return index == 0 ? 0 : nameEnds[index - 1];
  }

  public int nameLength(int index) {
    return nameEnds[index] - nameStart(index);
  }
}
