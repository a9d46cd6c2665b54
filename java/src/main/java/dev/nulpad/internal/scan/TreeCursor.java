package dev.nulpad.internal.scan;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.scan.ScanFilter.Scope;
import dev.nulpad.internal.spi.DirectoryReader;
import dev.nulpad.internal.spi.Listing;
import dev.nulpad.internal.tree.OpenAncestors;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A position in a tree, which moves depth first and without recursion. */
final class TreeCursor implements Closeable {
  /** How many entries of a large directory are listed at a time, where it is read in pieces. */
  static final int PIECE = 1024;

  private final List<Level> levels = new ArrayList<>();
  private OpenAncestors<DirectoryReader> ancestors;
  private Level deepest;

  /** The current entry's index in its directory's listing. */
  int index;

  /** Set when a directory with rules of its own is entered, which takes time to compile them. */
  boolean hasCompiled;

  /**
   * What is known of a directory on the way. Cursors on several threads may share it.
   *
   * @param label what the sink returned for this directory
   * @param identity null unless links are followed
   * @param linksFollowed how many entries on the way here were links
   */
  record Visit(
      Visit parent, Place place, long label, Scope scope, Attributes identity, int linksFollowed) {
    Visit with(Scope settled) {
      return new Visit(parent, place, label, settled, identity, linksFollowed);
    }
  }

  /** The entries of a directory that this cursor has still to visit. */
  static final class Level {
    private final Visit visit;

    /** The indexes of the entries in the order of their visits, or null for the listing's. */
    private final int[] order;

    private Listing entries;
    private int next;
    private int end;

    /** Whether the directory may have more entries than have been listed. */
    private boolean hasMore;

    /** The rest of them, if they had to be listed because the directory was being closed. */
    private Listing rest;

    Level(Visit visit, Listing entries, int[] order, boolean isPiece) {
      this.visit = visit;
      this.order = order;
      this.entries = entries;
      end = entries.size();
      hasMore = isPiece && end >= PIECE;
    }
  }

  /** The caller still closes {@code root}. */
  TreeCursor(DirectoryReader root, Level top, boolean follows) {
    this(top);
    ancestors = new OpenAncestors<>(root.hold(), follows);
  }

  private TreeCursor(Level first) {
    deepest = first;
    levels.add(first);
  }

  /** Moves to the next listed entry of the deepest directory, if it has one. */
  boolean advance() {
    Level level = deepest;
    if (level.next == level.end) {
      return false;
    }
    index = level.order == null ? level.next : level.order[level.next];
    level.next++;
    return true;
  }

  /**
   * Lists more of the deepest directory, or else goes up. False at the end. After an exception the
   * rest of the deepest directory is lost.
   */
  boolean moveOn() throws IOException {
    Level level = deepest;
    if (level.hasMore) {
      level.hasMore = false;
      level.entries = level.rest == null ? dir().listMore(PIECE) : level.rest;
      level.next = 0;
      level.end = level.entries.size();
      level.hasMore = level.rest == null && level.end >= PIECE;
      return true;
    } else if (levels.size() == 1) {
      return false;
    }
    levels.remove(levels.size() - 1);
    deepest = levels.get(levels.size() - 1);
    try {
      ancestors.leave();
      return true;
    } catch (IOException lost) {
      deepest.next = deepest.end;
      deepest.hasMore = false;
      throw lost;
    }
  }

  /** The directory that holds the current entry. */
  DirectoryReader dir() {
    return ancestors.deepest();
  }

  Visit visit() {
    return deepest.visit;
  }

  Listing entries() {
    return deepest.entries;
  }

  String name() {
    return entries().name(index);
  }

  Place entryPlace() {
    return visit().place.below(name());
  }

  /** Goes into the current entry, which is open as {@code child}. The caller still closes that. */
  void enter(DirectoryReader child, Level level) throws IOException {
    int closing = ancestors.nextToClose();
    if (closing >= 0 && levels.get(closing).hasMore && levels.get(closing).rest == null) {
      levels.get(closing).rest = ancestors.at(closing).listMore(Integer.MAX_VALUE);
    }
    ancestors.enter(level.visit.place.name(), child);
    levels.add(level);
    deepest = level;
  }

  /** Gives half of the unvisited entries of the shallowest open directory to another thread. */
  void shareWith(WorkerPool<TreeCursor>.Worker worker) throws IOException {
    for (int depth = 0; depth < levels.size(); depth = ancestors.openAfter(depth)) {
      Level level = levels.get(depth);
      if (level.end - level.next >= (level == deepest ? worker.minEntriesToSplit() : 1)) {
        int middle = (level.next + level.end) >>> 1;
        TreeCursor share = new TreeCursor(new Level(level.visit, level.entries, null, false));
        share.deepest.next = middle;
        share.deepest.end = level.end;
        share.ancestors = ancestors.share(depth);
        level.end = middle;
        worker.submit(share);
        return;
      }
    }
  }

  @Override
  public void close() throws IOException {
    ancestors.close();
  }
}
