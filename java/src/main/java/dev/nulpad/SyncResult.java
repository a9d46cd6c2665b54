package dev.nulpad;

/**
 * What {@link NativeFiles#syncTree} did, in entries below the root. Directories count, also implied
 * ones and those within what was removed. An entry that was replaced counts as removed and as made.
 */
public final class SyncResult {
  private final long kept;
  private final long made;
  private final long removed;

  SyncResult(long kept, long made, long removed) {
    this.kept = kept;
    this.made = made;
    this.removed = removed;
  }

  /** Returns how many entries were right already. */
  public long kept() {
    return kept;
  }

  /** Returns how many entries were made. */
  public long made() {
    return made;
  }

  /** Returns how many entries were removed. */
  public long removed() {
    return removed;
  }

  /** Returns a summary for people. Its form may change. */
  @Override
  public String toString() {
    return kept + " kept, " + made + " made, " + removed + " removed";
  }
}
