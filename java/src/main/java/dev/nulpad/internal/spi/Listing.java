package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.text.Codec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * A directory's entries, with no object for each. They are packed as {@code listing.rs} packs them:
 * a kind, a 16-bit length, the name, a NUL. Immutable.
 */
public class Listing {
  private static final int NAME = 3;

  private final byte[] records;
  private final int[] starts;
  private final Codec codec;

  public Listing(byte[] records, int count, Codec codec) {
    this.records = records;
    this.codec = codec;
    starts = new int[count + 1];
    ByteBuffer view = ByteBuffer.wrap(records).order(ByteOrder.nativeOrder());
    for (int index = 0; index < count; index++) {
      starts[index + 1] = starts[index] + NAME + view.getChar(starts[index] + 1) + 1;
    }
  }

  /** Entries of unknown kinds. */
  public Listing(List<byte[]> names, Codec codec) {
    this(pack(names), names.size(), codec);
  }

  private static byte[] pack(List<byte[]> names) {
    int size = 0;
    for (byte[] name : names) {
      size = Math.addExact(size, NAME + name.length + 1);
    }
    ByteBuffer records = ByteBuffer.allocate(size).order(ByteOrder.nativeOrder());
    for (byte[] name : names) {
      records.put((byte) FileKinds.UNKNOWN).putChar((char) name.length).put(name).put((byte) 0);
    }
    return records.array();
  }

  public final int size() {
    return starts.length - 1;
  }

  /** One of the {@code FileKinds}, which may be {@code UNKNOWN}. */
  public final int kind(int index) {
    return records[starts[index]];
  }

  public final String name(int index) {
    return name(index, codec);
  }

  public final String name(int index, Codec as) {
    return as.decode(records, start(index), length(index));
  }

  /** The array that holds each name, at its {@link #start}. It must not be changed. */
  public final byte[] bytes() {
    return records;
  }

  public final int start(int index) {
    return starts[index] + NAME;
  }

  public final int length(int index) {
    return starts[index + 1] - start(index) - 1;
  }

  public final boolean holds(byte[] name) {
    for (int index = 0; index < size(); index++) {
      if (length(index) == name.length
          && Arrays.equals(records, start(index), starts[index + 1] - 1, name, 0, name.length)) {
        return true;
      }
    }
    return false;
  }
}
