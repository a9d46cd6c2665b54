package dev.nulpad;

import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.model.SyncReport;
import dev.nulpad.internal.paths.PathConverter;
import dev.nulpad.internal.strings.names.NameCodec;
import java.nio.file.Path;
import java.util.List;

/**
 * What {@link NativeFiles#syncTree} did, in entries below the root. Directories count, also implied
 * ones and those within what was removed. An entry that was replaced counts as removed and as made.
 */
public final class SyncResult {
  private final SyncReport report;
  private final LayoutTree layout;
  private final NameCodec codec;

  SyncResult(SyncReport report, LayoutTree layout, NameCodec codec) {
    this.report = report;
    this.layout = layout;
    this.codec = codec;
  }

  /** Returns how many entries were right already. */
  public long kept() {
    return report.kept();
  }

  /** Returns how many entries were made. */
  public long made() {
    return report.made().length;
  }

  /** Returns how many entries were removed. */
  public long removed() {
    return report.removed();
  }

  /**
   * Returns the entries that were made, replaced or removed: unmodifiable, relative to the root,
   * and ordered by their bytes. A directory that was removed stands for all that was below it. Each
   * call builds the list anew.
   */
  public List<String> changed() {
    return report.changed(layout, codec);
  }

  /** As {@link #changed}, as relative {@code Path}s with the same bytes in any locale. */
  public List<Path> changedPaths() {
    return PathConverter.get().relativePaths(changed(), codec);
  }

  /** Returns a summary for people. Its form may change. */
  @Override
  public String toString() {
    return kept() + " kept, " + made() + " made, " + removed() + " removed";
  }
}
