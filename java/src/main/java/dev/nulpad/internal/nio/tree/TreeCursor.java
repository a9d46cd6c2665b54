package dev.nulpad.internal.nio.tree;

import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.tree.OpenAncestors;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Walks a tree depth first, without recursion. The caller can attach a tag to each directory.
 *
 * @param <T> the type of the tags
 */
public final class TreeCursor<T> implements Closeable {
  /** What {@link #advance} has come to. */
  public enum Step {
    /** {@link #name} is the next entry. */
    ENTRY,

    /** The deepest directory could not be found again, for the reason in {@link #failure}. */
    LOST,
    DONE
  }

  public IOException failure;

  private final OpenAncestors<OpenDirectory, Path> ancestors;
  private final List<Level<T>> levels = new ArrayList<>();

  /** A directory's place in the tree, and the entries of it that this cursor visits. */
  private static final class Level<T> {
    final Place place;
    final T tag;
    List<Path> names;
    int next;

    Level(Place place, T tag, List<Path> names) {
      this.place = place;
      this.tag = tag;
      this.names = names;
    }
  }

  /** The caller still closes {@code root}. */
  public TreeCursor(OpenDirectory root, List<Path> names, T tag, boolean follows) {
    this(new OpenAncestors<>(root.hold(), follows), new Level<>(Place.root(), tag, names));
  }

  private TreeCursor(OpenAncestors<OpenDirectory, Path> ancestors, Level<T> first) {
    this.ancestors = ancestors;
    levels.add(first);
  }

  public Step advance() {
    while (true) {
      Level<T> level = deepest();
      if (level.next < level.names.size()) {
        level.next++;
        return Step.ENTRY;
      } else if (levels.size() == 1) {
        return Step.DONE;
      }
      levels.remove(levels.size() - 1);
      try {
        ancestors.leave();

      } catch (IOException lost) {
        deepest().next = deepest().names.size();
        if (!Errors.leadsNowhere(lost)) {
          failure = lost;
          return Step.LOST;
        }
      }
    }
  }

  /** The directory that holds the current entry. */
  public OpenDirectory dir() {
    return ancestors.deepest();
  }

  public Path name() {
    return deepest().names.get(deepest().next - 1);
  }

  public T tag() {
    return deepest().tag;
  }

  public Place directoryPlace() {
    return deepest().place;
  }

  public Place entryPlace() {
    return directoryPlace().below(name());
  }

  /** Goes into the current entry, which is open as {@code child}. The caller still closes that. */
  public void enter(OpenDirectory child, List<Path> names, T tag) throws IOException {
    Level<T> level = new Level<>(entryPlace(), tag, names);
    ancestors.enter(name(), child);
    levels.add(level);
  }

  /** The shallowest open level with unvisited entries, or -1. The deepest needs {@code fewest}. */
  int levelToSplit(int fewest) {
    for (int index = 0; index < levels.size(); index = ancestors.openAfter(index)) {
      Level<T> level = levels.get(index);
      if (level.names.size() - level.next >= (index == levels.size() - 1 ? fewest : 1)) {
        return index;
      }
    }
    return -1;
  }

  /** Splits off half of a level's unvisited entries. */
  TreeCursor<T> split(int index) throws IOException {
    Level<T> level = levels.get(index);
    int end = level.names.size();
    int middle = (level.next + end) / 2;
    TreeCursor<T> share =
        new TreeCursor<>(
            ancestors.share(index),
            new Level<>(level.place, level.tag, level.names.subList(middle, end)));
    level.names = level.names.subList(0, middle);
    return share;
  }

  /** Offers part of the work to another thread, if one is wanted. Returns whether it did. */
  public boolean shareWith(WorkerPool<TreeCursor<T>>.Worker worker) throws IOException {
    int level = worker.wantsSplit() ? levelToSplit(worker.minEntriesToSplit()) : -1;
    if (level >= 0) {
      worker.submit(split(level));
    }
    return level >= 0;
  }

  private Level<T> deepest() {
    return levels.get(levels.size() - 1);
  }

  @Override
  public void close() throws IOException {
    ancestors.close();
  }
}
