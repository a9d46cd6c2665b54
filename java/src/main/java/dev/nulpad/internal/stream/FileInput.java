package dev.nulpad.internal.stream;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.model.FileKinds;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.util.Arrays;
import java.util.Objects;

/** An unbuffered stream that also works on what cannot seek. A file's size is only a hint. */
public final class FileInput extends InputStream {
  private static final int LARGEST_ARRAY = Integer.MAX_VALUE - 8;
  private static final int PIECE = 256 * 1024;

  private final Channel channel;

  /** Reads once, and returns 0 or less at the end. */
  public interface Reader {
    int read(byte[] bytes, int start, int length) throws IOException;
  }

  private FileInput(Channel channel) {
    this.channel = channel;
  }

  /** Returns the supertype, so that the JVM can verify a caller without loading this class. */
  public static InputStream on(Channel channel) {
    return new FileInput(channel);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int start, int length) throws IOException {
    return channel.read(ByteBuffer.wrap(bytes, start, length));
  }

  @Override
  public int available() throws IOException {
    long rest = rest();
    return (int) Math.min(rest < 0 ? channel.file().pending() : rest, Integer.MAX_VALUE);
  }

  /** Seeks as far as the size allows, also backwards as java.nio does, and reads the rest. */
  @Override
  public long skip(long count) throws IOException {
    synchronized (channel) {
      long position = positionIfAny();
      long sought = position < 0 ? 0 : Math.max(-position, Math.min(count, rest()));
      if (sought != 0) {
        channel.position(position + sought);
      }
      return sought + super.skip(count - sought);
    }
  }

  @Override
  public byte[] readAllBytes() throws IOException {
    return readAll(this::read, rest(), Long.MAX_VALUE);
  }

  @Override
  public byte[] readNBytes(int length) throws IOException {
    Checks.notNegative(length, "length");
    return readAll(this::read, length <= PIECE ? length : Math.min(rest(), length), length);
  }

  @Override
  public long transferTo(OutputStream out) throws IOException {
    Objects.requireNonNull(out, "out");
    byte[] piece = new byte[(int) Math.max(16 * 1024, Math.min(rest(), PIECE))];
    long total = 0;
    for (int count; (count = read(piece)) > 0; total += count) {
      out.write(piece, 0, count);
    }
    return total;
  }

  @Override
  public void close() throws IOException {
    channel.file().close();
  }

  /** Reads up to {@code most} bytes. Files in /proc report 0, and any file may change meanwhile. */
  public static byte[] readAll(Reader reader, long expected, long most) throws IOException {
    byte[] bytes = new byte[arraySize(expected)];
    byte[] overflow = new byte[256];
    int length = 0;
    while (length < most) {
      boolean isFull = length == bytes.length;
      int count =
          isFull
              ? reader.read(overflow, 0, (int) Math.min(overflow.length, most - length))
              : reader.read(bytes, length, Math.min(bytes.length - length, PIECE));
      if (count <= 0) {
        break;
      } else if (isFull) {
        long doubled = Math.min(2L * length + 8192, Math.min(most, LARGEST_ARRAY));
        bytes = Arrays.copyOf(bytes, arraySize(Math.max(doubled, (long) length + count)));
        System.arraycopy(overflow, 0, bytes, length, count);
      }
      length += count;
    }
    return length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
  }

  private static int arraySize(long size) {
    if (size > LARGEST_ARRAY) {
      throw new OutOfMemoryError("The file is too large for an array: " + size + " bytes");
    }
    return (int) Math.max(size, 0);
  }

  /** The bytes between the position and the end, or -1 if the file has no position. */
  private long rest() throws IOException {
    synchronized (channel) {
      long position = positionIfAny();
      return position < 0 ? -1 : Math.max(0, channel.size() - position);
    }
  }

  private long positionIfAny() throws IOException {
    try {
      return channel.position();
    } catch (FileSystemException failure) {
      if (isKnownToSeek()) {
        throw failure;
      }
      return -1;
    }
  }

  private boolean isKnownToSeek() throws IOException {
    try {
      int kind = channel.file().stat().kind();
      return kind == FileKinds.FILE || kind == FileKinds.BLOCK_DEVICE;
    } catch (FileSystemException unknown) {
      // java.nio may have lost track of a pipe that was renamed. It can still be read.
      return false;
    }
  }
}
