package dev.nulpad.changes;

import dev.nulpad.internal.snapshot.Comparison;
import java.nio.file.Path;
import java.util.List;

/**
 * How a tree differs from a {@link Snapshot}. Immutable.
 *
 * <p>Each list is unmodifiable, has paths relative to the root, and is ordered by their bytes. No
 * path is in two lists. A rename is a removal and an addition, and a directory is added or removed
 * together with each entry below it.
 */
public final class Changes {
  private final Comparison comparison;
  private final Snapshot snapshot;

  Changes(Comparison comparison, Snapshot snapshot) {
    this.comparison = comparison;
    this.snapshot = snapshot;
  }

  /** Returns the entries that the snapshot lacks. */
  public List<String> added() {
    return comparison.added().sorted();
  }

  /**
   * Returns the entries that differ from the snapshot's, in their type too. A directory is never
   * modified by what happens to its entries.
   */
  public List<String> modified() {
    return comparison.modified().sorted();
  }

  /** Returns the entries that only the snapshot has. */
  public List<String> removed() {
    return comparison.removed().sorted();
  }

  /** As {@link #added}, as relative {@code Path}s with the same bytes in any locale. */
  public List<Path> addedPaths() {
    return comparison.added().sortedPaths();
  }

  /** As {@link #modified}, as relative {@code Path}s with the same bytes in any locale. */
  public List<Path> modifiedPaths() {
    return comparison.modified().sortedPaths();
  }

  /** As {@link #removed}, as relative {@code Path}s with the same bytes in any locale. */
  public List<Path> removedPaths() {
    return comparison.removed().sortedPaths();
  }

  /** Returns whether nothing was added, modified or removed. */
  public boolean isEmpty() {
    return comparison.isEmpty();
  }

  /**
   * Returns the tree with these changes, to ask the next question with. It is worth keeping even if
   * nothing differs, since it can spare that question some reading.
   */
  public Snapshot snapshot() {
    return snapshot;
  }

  /** Returns a summary for people. Its form may change. */
  @Override
  public String toString() {
    return added().size()
        + " added, "
        + modified().size()
        + " modified, "
        + removed().size()
        + " removed";
  }
}
