package dev.nulpad.internal.git;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.pattern.TrackedPaths;
import dev.nulpad.internal.spi.OpenFile;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The indexes that were read last. A build globs many times in one repository, and each glob would
 * read the whole index, however small its own directory.
 *
 * <p>An index is known by its own checksum, which covers its contents. Its attributes must be the
 * same too, so that damage is still noticed.
 */
final class IndexCache {
  private static final int MOST_INDEXES = 16;

  /** By checksum. */
  private static final Map<ByteBuffer, SoftReference<Known>> KNOWN = new ConcurrentHashMap<>();

  private record Known(Attributes attributes, TrackedPaths paths) {}

  private IndexCache() {}

  static TrackedPaths read(OpenFile file, IndexReader.Neighbours neighbours)
      throws IOException, BadIndex {
    long started = System.currentTimeMillis();
    Attributes attributes = attributesOrNull(file);
    ByteBuffer checksum = attributes == null ? null : checksumOrNull(file, attributes.size());
    if (checksum == null) {
      return IndexReader.read(file, neighbours);
    }
    SoftReference<Known> reference = KNOWN.get(checksum);
    Known known = reference == null ? null : reference.get();
    if (known != null && known.attributes.isUnchangedIn(attributes)) {
      return known.paths;
    }
    boolean[] isSplit = {false};
    TrackedPaths paths =
        IndexReader.read(
            file,
            name -> {
              isSplit[0] = true;
              return neighbours.open(name);
            });
    // A split index depends on a second file. Damage within a timestamp's tick would not show.
    boolean isSettled = attributes.changedSeconds() < started / 1000 - 2;
    if (!isSplit[0] && isSettled && checksum.equals(checksumOrNull(file, attributes.size()))) {
      if (KNOWN.size() >= MOST_INDEXES) {
        KNOWN.clear();
      }
      KNOWN.put(checksum, new SoftReference<>(new Known(attributes, paths)));
    }
    return paths;
  }

  /** Through java.nio there are none for an open file that git has just replaced. */
  private static Attributes attributesOrNull(OpenFile file) {
    try {
      return file.stat();
    } catch (IOException replaced) {
      return null;
    }
  }

  /** The last 20 bytes. Null if they are missing, or zero as {@code index.skipHash} writes them. */
  private static ByteBuffer checksumOrNull(OpenFile file, long size) throws IOException {
    ByteBuffer tail = ByteBuffer.allocate(IndexInput.SHA_1);
    if (size >= tail.capacity()) {
      file.position(size - tail.capacity());
      file.read(tail);
    }
    return tail.hasRemaining() || IndexInput.isZero(tail.array()) ? null : tail.flip();
  }
}
