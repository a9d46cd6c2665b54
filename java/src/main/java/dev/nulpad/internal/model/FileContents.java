package dev.nulpad.internal.model;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/** The bytes of a layout's files. Equal contents are held once. */
final class FileContents {
  private static final int MOST_BYTES = 1 << 30;

  /** Each with its start, in the order of those. The buffers' positions are never moved. */
  private final Map<ByteBuffer, Integer> starts = new LinkedHashMap<>();

  private int size;

  /** The argument of a {@link PackedLayout#FILE} that has these bytes, once they are added. */
  String argumentFor(byte[] bytes) {
    Integer known = starts.get(ByteBuffer.wrap(bytes));
    if (known == null && bytes.length > MOST_BYTES - size) {
      throw new IllegalArgumentException("A layout holds at most 1 GiB of bytes");
    }
    return bytes.length == 0 ? "" : (known == null ? size : known) + "," + bytes.length;
  }

  /** Keeps the array. */
  void add(byte[] bytes) {
    if (starts.putIfAbsent(ByteBuffer.wrap(bytes), size) == null) {
      size += bytes.length;
    }
  }

  FileContents copy() {
    FileContents copy = new FileContents();
    copy.starts.putAll(starts);
    copy.size = size;
    return copy;
  }

  byte[] joined() {
    ByteBuffer all = ByteBuffer.allocate(size);
    for (ByteBuffer bytes : starts.keySet()) {
      all.put(bytes.array());
    }
    return all.array();
  }
}
