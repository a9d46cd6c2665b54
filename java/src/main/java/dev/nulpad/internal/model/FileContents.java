package dev.nulpad.internal.model;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The bytes of a layout's files. Equal contents are held once. */
final class FileContents {
  private static final int MOST_BYTES = 1 << 30;

  private final List<byte[]> all = new ArrayList<>();
  private final Map<ByteBuffer, Integer> indexes = new HashMap<>();
  private int size;

  /** The argument of a {@link LayoutTree#FILE} that has these bytes, once they are added. */
  String argumentFor(byte[] bytes) {
    Integer known = indexes.get(ByteBuffer.wrap(bytes));
    if (known == null && bytes.length > MOST_BYTES - size) {
      throw new IllegalArgumentException("A layout holds at most 1 GiB of bytes");
    }
    return bytes.length == 0 ? "" : Integer.toString(known == null ? all.size() : known);
  }

  /** Keeps the array. */
  void add(byte[] bytes) {
    if (indexes.putIfAbsent(ByteBuffer.wrap(bytes), all.size()) == null) {
      all.add(bytes);
      size += bytes.length;
    }
  }

  byte[] get(String argument) {
    return argument.isEmpty() ? new byte[0] : all.get(Integer.parseInt(argument));
  }

  FileContents copy() {
    FileContents copy = new FileContents();
    copy.all.addAll(all);
    copy.indexes.putAll(indexes);
    copy.size = size;
    return copy;
  }
}
