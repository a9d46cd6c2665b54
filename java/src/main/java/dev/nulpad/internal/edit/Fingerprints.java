package dev.nulpad.internal.edit;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.model.Timespec;
import dev.nulpad.internal.spi.Directory;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.charset.StandardCharsets;
import java.util.BitSet;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * Tells a move whether an entry is still what it copied. For most the attributes tell. For two
 * kinds they do not, and a checksum of the copy is kept: those that {@link RacyRule} names, and
 * files in a tree with several names, whose change time the move itself sets when it removes one.
 */
public final class Fingerprints {
  /** For a larger file it is quicker to wait until it is no longer racy than to read it twice. */
  private static final long LARGEST_RACY_FILE = 64 << 20;

  private static final int PIECE = 64 * 1024;

  private final Edit edit;
  private final ScannedTree tree;

  /** By entry plus one, so that the root has a place. */
  private final BitSet areNeeded = new BitSet();

  private final Map<Integer, Long> taken = new ConcurrentHashMap<>();

  /** To be made before the copy begins. The tree was looked at after the time {@code started}. */
  public Fingerprints(Edit edit, ScannedTree tree, long started, MountTable mounts)
      throws InterruptedIOException {
    this.edit = edit;
    this.tree = tree;
    AttributeTable table = tree.entries.attributes();
    if (tree.size() == 0) {
      table = AttributeTable.withRows(1);
      table.put(0, tree.status(-1));
    }
    RacyRule rule = new RacyRule(started, started, table, mounts);
    long pause = 0;
    for (int entry = -1; entry < tree.size(); entry++) {
      Attributes file = tree.status(entry);
      long changed = RacyRule.nanos(file.changedSeconds(), file.changedNanos());
      boolean isRacy =
          (file.isFile() || file.isSymlink()) && rule.isRacy(file.device(), changed, false);
      if (isRacy && (file.size() > LARGEST_RACY_FILE || isHiddenFromOwner(file))) {
        pause = Math.max(pause, RacyRule.tick(changed));
        isRacy = false;
      }
      areNeeded.set(entry + 1, isRacy || entry >= 0 && file.isFile() && file.linkCount() > 1);
    }
    try {
      TimeUnit.NANOSECONDS.sleep(pause);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw ProgressMonitor.interrupted();
    }
  }

  /** The caller owns the copy of such a file, and so may not read it. */
  private static boolean isHiddenFromOwner(Attributes file) {
    return file.isFile() && (file.mode() & 0400) == 0;
  }

  /** Reads an entry's finished copy, if that will be needed. The root has no {@code source}. */
  public void take(
      int entry, Directory source, Directory directory, String name, Runnable checkCancelled)
      throws IOException {
    Attributes copy = areNeeded.get(entry + 1) ? directory.stat(name) : null;
    if (copy != null && isHiddenFromOwner(tree.status(entry))) {
      // It is not racy, so the move's second scan will show that it is still what was copied.
      taken.put(entry, checksum(source, name, copy, checkCancelled));
    } else if (copy != null) {
      taken.put(entry, checksum(directory, name, copy, checkCancelled));
      // Reading has set the access time.
      edit.unlessRefused(() -> directory.setTimes(name, Timespec.of(null), copy.accessed()));
    }
  }

  /** For an entry of the source that is not a directory, and has the attributes {@code now}. */
  boolean isAsCopied(
      int entry, Directory directory, String name, Attributes now, Runnable checkCancelled)
      throws IOException {
    Attributes copied = tree.status(entry);
    boolean looksTheSame =
        copied.isUnchangedIn(now)
            // Removing one of a file's names changes its link count and its change time.
            || entry >= 0
                && now.linkCount() < copied.linkCount()
                && copied.hasInodeOf(now)
                && copied.hasVersionOf(now);
    return looksTheSame
        && (!areNeeded.get(entry + 1)
            || Objects.equals(taken.get(entry), checksum(directory, name, now, checkCancelled)));
  }

  /** Two CRCs make 64 bits, and cost far less to start and to run than a digest. */
  private static long checksum(
      Directory directory, String name, Attributes file, Runnable checkCancelled)
      throws IOException {
    CRC32 low = new CRC32();
    CRC32C high = new CRC32C();
    byte[] piece = new byte[(int) Math.min(file.size() + 1, PIECE)];
    try (InputStream in =
        file.isSymlink()
            ? new ByteArrayInputStream(directory.readlink(name).getBytes(StandardCharsets.UTF_8))
            : directory.read(name)) {
      for (int count; (count = in.read(piece)) >= 0; checkCancelled.run()) {
        low.update(piece, 0, count);
        high.update(piece, 0, count);
      }
    }
    return high.getValue() << 32 | low.getValue();
  }
}
