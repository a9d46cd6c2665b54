package dev.nulpad.internal.git;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.spi.OpenFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;

/** A window that slides over an index file up to its checksum, and hashes what passes through. */
final class IndexInput {
  static final int SHA_1 = 20;
  static final int SHA_256 = 32;

  private static final int WINDOW = 128 << 10;
  private static final long LARGEST_FILE = 512 << 20;

  final int hashLength;

  /** The bytes from {@link #position} to {@link #limit} are still to be parsed. */
  final byte[] window;

  int position;
  int limit;

  private final OpenFile file;
  private final byte[] checksum;

  /** Null if the checksum is zero, which {@code index.skipHash} writes. */
  private final MessageDigest digest;

  private final long length;
  private long loaded;

  IndexInput(OpenFile file, int hashLength) throws IOException, BadIndex {
    this.file = file;
    this.hashLength = hashLength;
    long size = file.size();
    length = size - hashLength;
    if (size > LARGEST_FILE) {
      throw BadIndex.tooLarge("over " + (LARGEST_FILE >> 20) + " MiB");
    } else if (length < 0) {
      throw endsEarly();
    }
    window = new byte[(int) Math.min(WINDOW, length)];
    checksum = new byte[hashLength];
    file.position(length);
    readFully(ByteBuffer.wrap(checksum));
    file.position(0);
    try {
      digest =
          isZero(checksum)
              ? null
              : MessageDigest.getInstance(hashLength == SHA_1 ? "SHA-1" : "SHA-256");
    } catch (NoSuchAlgorithmException missing) {
      throw new IllegalStateException("Every JDK has both digests", missing);
    }
  }

  static boolean isZero(byte[] hash) {
    return Arrays.equals(hash, new byte[hash.length]);
  }

  static BadIndex endsEarly() {
    return BadIndex.damaged("it ends too early");
  }

  long parsed() {
    return loaded - (limit - position);
  }

  long remaining() {
    return length - parsed();
  }

  /** Brings that many bytes into the window, or all that are left. */
  void want(int count) throws IOException, BadIndex {
    if (limit - position < count && loaded < length) {
      ProgressMonitor.checkInterrupt();
      System.arraycopy(window, position, window, 0, limit - position);
      limit -= position;
      position = 0;
      int more = (int) Math.min(window.length - limit, length - loaded);
      readFully(ByteBuffer.wrap(window, limit, more));
      if (digest != null) {
        digest.update(window, limit, more);
      }
      limit += more;
      loaded += more;
    }
  }

  /** Passes over a few bytes, and returns where they are in the window. */
  int take(int count) throws IOException, BadIndex {
    want(count);
    if (limit - position < count) {
      throw endsEarly();
    }
    position += count;
    return position - count;
  }

  int shortAt(int at) {
    return (window[at] & 0xFF) << 8 | window[at + 1] & 0xFF;
  }

  /** An unsigned number of 32 bits. */
  long number() throws IOException, BadIndex {
    int at = take(4);
    return (long) shortAt(at) << 16 | shortAt(at + 2);
  }

  byte[] bytes(int count) throws IOException, BadIndex {
    int at = take(count);
    return Arrays.copyOfRange(window, at, at + count);
  }

  void skip(long count) throws IOException, BadIndex {
    for (long left = count; left > 0; left -= WINDOW) {
      take((int) Math.min(left, WINDOW));
    }
  }

  /** Checks and returns the checksum, once all before it is parsed. */
  byte[] finish() throws BadIndex {
    if (digest != null && !Arrays.equals(digest.digest(), checksum)) {
      throw BadIndex.damaged("its checksum is wrong");
    }
    return checksum;
  }

  private void readFully(ByteBuffer target) throws IOException, BadIndex {
    while (target.hasRemaining()) {
      if (file.read(target) == 0) {
        throw endsEarly();
      }
    }
  }
}
