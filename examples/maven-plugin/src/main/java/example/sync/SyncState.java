package example.sync;

import dev.nulpad.NativeFiles;
import dev.nulpad.changes.Snapshot;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Says that {@code outputs} was a right copy of {@code sources}. The two share a file, so that they
 * always come from one run. Each has its own checksum.
 *
 * @param isFresh whether files had only just changed. A tracker has to read such files until it is
 *     given a later snapshot, so the next run stores one even if nothing differs.
 */
record SyncState(Snapshot sources, Snapshot outputs, boolean isFresh) {
  /** Where the second snapshot starts, and {@code isFresh}. */
  private static final int HEADER = Integer.BYTES + 1;

  /** A file that is missing or damaged is no error: it only costs a full sync. */
  static SyncState readOrNull(Path file) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      int split = bytes.length < HEADER ? 0 : ByteBuffer.wrap(bytes).getInt();
      if (split < HEADER || split > bytes.length) {
        return null;
      }
      return new SyncState(
          Snapshot.fromBytes(Arrays.copyOfRange(bytes, HEADER, split)),
          Snapshot.fromBytes(Arrays.copyOfRange(bytes, split, bytes.length)),
          bytes[Integer.BYTES] != 0);
    } catch (IOException missingOrDamaged) {
      return null;
    }
  }

  void write(Path file) throws IOException {
    byte[] first = sources.toBytes();
    byte[] second = outputs.toBytes();
    int split = HEADER + first.length;
    ByteBuffer bytes = ByteBuffer.allocate(split + second.length);
    bytes.putInt(split).put((byte) (isFresh ? 1 : 0)).put(first).put(second);
    Files.createDirectories(file.getParent());
    NativeFiles.utf8().writeAtomically(file, bytes.array());
  }
}
