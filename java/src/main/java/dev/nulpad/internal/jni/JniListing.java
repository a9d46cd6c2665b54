package dev.nulpad.internal.jni;

import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.strings.names.NameCodec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Reads the records of {@code listing.rs}: a kind, a 16-bit length, the name, a NUL. */
final class JniListing implements Directory.Listing {
  private static final int NAME = 3;

  private final byte[] records;
  private final int[] starts;
  private final NameCodec codec;

  JniListing(byte[] records, int count, NameCodec codec) {
    this.records = records;
    this.codec = codec;
    starts = new int[count + 1];
    ByteBuffer view = ByteBuffer.wrap(records).order(ByteOrder.nativeOrder());
    for (int index = 0; index < count; index++) {
      starts[index + 1] = starts[index] + NAME + view.getChar(starts[index] + 1) + 1;
    }
  }

  @Override
  public int size() {
    return starts.length - 1;
  }

  @Override
  public String name(int index) {
    return codec.decode(
        records, starts[index] + NAME, starts[index + 1] - starts[index] - NAME - 1);
  }

  @Override
  public int kind(int index) {
    return records[starts[index]];
  }
}
