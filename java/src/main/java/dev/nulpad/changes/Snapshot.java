package dev.nulpad.changes;

import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.snapshot.SnapshotFormat;
import dev.nulpad.internal.snapshot.TreeDigest;
import dev.nulpad.internal.snapshot.TreeState;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a tree held when a {@link ChangeTracker} looked at it. Immutable and thread-safe. Start with
 * an empty one, and take each successor from {@link Changes#snapshot}.
 *
 * <p>It holds neither the root nor the options, so it can be used for a tree that has moved.
 */
public final class Snapshot {
  final TreeState state;

  Snapshot(TreeState state) {
    this.state = state;
  }

  /**
   * Returns a snapshot with no entries. It and its successors compare attributes: each entry's type
   * and mode, the size, modification time, change time and inode of files and links, and a link's
   * target. A file that had only just changed when it was recorded is compared by its contents too,
   * since a second write might have left it the same timestamps.
   */
  public static Snapshot empty() {
    return new Snapshot(TreeState.empty(false));
  }

  /**
   * Returns a snapshot with no entries. It and its successors compare each entry's type, a file's
   * SHA-256 and whether its owner may execute it, and a link's target. So a {@code touch} is no
   * change. A file is read only if {@link #empty} could not tell that it is the same.
   */
  public static Snapshot emptyWithDigests() {
    return new Snapshot(TreeState.empty(true));
  }

  /**
   * Reads what {@link #toBytes} wrote, in this or any earlier release and on either back end.
   *
   * @throws IOException if the bytes are damaged, cut short, or of a newer format
   */
  public static Snapshot fromBytes(byte[] bytes) throws IOException {
    return new Snapshot(SnapshotFormat.read(Objects.requireNonNull(bytes, "bytes")));
  }

  /** Returns the stored form, which has a version and a checksum. */
  public byte[] toBytes() {
    return SnapshotFormat.write(state);
  }

  /** Returns whether this is {@link #emptyWithDigests} or one of its successors. */
  public boolean hasDigests() {
    return state.hasDigests();
  }

  /**
   * Returns 32 bytes that depend on the tree's names, types, executable bits, contents and link
   * targets, and on nothing else. They stay the same in later releases, so they can be a cache key.
   *
   * @throws IllegalStateException unless it {@link #hasDigests}
   */
  public byte[] digest() {
    return Objects.requireNonNull(digest(""));
  }

  /**
   * Returns the SHA-256 of a file's contents or of a link's target, or for a directory what {@link
   * #digest()} would be with it as the root. The path is written as in {@link Changes}, and the
   * empty one is the root. The result is null if there is no such entry, if it is of another type,
   * or if it vanished while the snapshot was taken.
   *
   * @throws IllegalStateException unless it {@link #hasDigests}
   * @throws java.nio.file.InvalidPathException if the tracker's encoding refuses the path
   */
  public byte @Nullable [] digest(String path) {
    Objects.requireNonNull(path, "path");
    if (!hasDigests()) {
      throw new IllegalStateException("No digests: start from Snapshot.emptyWithDigests()");
    }
    try {
      byte[] digest = TreeDigest.of(state.root(), state.codec().encode(path));
      return digest == null ? null : digest.clone();
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
  }
}
