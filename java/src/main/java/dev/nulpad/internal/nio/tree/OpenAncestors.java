package dev.nulpad.internal.nio.tree;

import static dev.nulpad.internal.error.SystemError.ENOENT;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.nio.pool.DescriptorBudget;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The directories on the way down a tree. Only the first and a window of the deepest are open. On
 * the way back a closed one is reopened, and used only if it is still the same directory.
 */
public final class OpenAncestors implements Closeable {
  private final int window = DescriptorBudget.window();
  private final List<Ancestor> levels = new ArrayList<>();
  private final boolean follows;

  /** The first open level below the root. Those between the two are closed. */
  private int windowStart = 1;

  private static final class Ancestor {
    final Path name;
    OpenDirectory dir;
    Attributes identity;

    Ancestor(Path name, OpenDirectory dir) {
      this.name = name;
      this.dir = dir;
    }
  }

  /** Closing this closes {@code first}. */
  public OpenAncestors(OpenDirectory first, boolean follows) {
    this.follows = follows;
    levels.add(new Ancestor(null, first));
  }

  /** Null if it is closed or lost. */
  public OpenDirectory at(int level) {
    return levels.get(level).dir;
  }

  public OpenDirectory deepest() {
    return at(levels.size() - 1);
  }

  /** The next level after {@code level} that is not closed. */
  public int openAfter(int level) {
    return Math.max(level + 1, windowStart);
  }

  /** The caller must not close {@code child}, even if this throws. */
  public void enter(Path name, OpenDirectory child) throws IOException {
    if (levels.size() - windowStart >= window) {
      Ancestor oldest = levels.get(windowStart);
      try {
        oldest.identity = oldest.dir.identity();
      } catch (IOException failure) {
        child.close();
        throw failure;
      }
      oldest.dir.close();
      oldest.dir = null;
      windowStart++;
    }
    levels.add(new Ancestor(name, child));
  }

  /** Goes up one level, which after an exception is lost. */
  public void leave() throws IOException {
    try (OpenDirectory child = levels.remove(levels.size() - 1).dir) {
      int level = levels.size() - 1;
      if (level > 0 && level < windowStart) {
        windowStart = level;
        levels.get(level).dir = reopen(child, levels.get(level).identity);
      }
    }
  }

  public OpenAncestors share(int level) throws IOException {
    if (at(level) == null) {
      throw Errors.of(ENOENT);
    }
    return new OpenAncestors(at(level).hold(), follows);
  }

  private OpenDirectory reopen(OpenDirectory child, Attributes wanted) throws IOException {
    try {
      // Where a child has its parent's inode number, the number proves nothing about "..".
      if (child != null && !child.identity().hasInodeOf(wanted)) {
        try (OpenDirectory parent = child.child(Path.of(".."), false)) {
          // While it was closed it may have been deleted, and its number given to another.
          Attributes now = parent.identity();
          if (now.hasInodeOf(wanted) && (now.hasMtimeOf(wanted) || parent.isAtPath())) {
            return parent.hold();
          }
        }
      }
    } catch (IOException moved) {
      // The caller then reopens it by its names from the root.
    }
    OpenDirectory reached = at(0).hold();
    for (Ancestor ancestor : levels.subList(1, levels.size())) {
      try (OpenDirectory above = reached) {
        reached = above.child(ancestor.name, follows);
      }
    }
    return verified(reached, wanted);
  }

  private static OpenDirectory verified(OpenDirectory dir, Attributes wanted) throws IOException {
    try (dir) {
      if (!dir.identity().hasInodeOf(wanted)) {
        throw Errors.of(ENOENT);
      }
      return dir.hold();
    }
  }

  @Override
  public void close() throws IOException {
    while (!levels.isEmpty()) {
      OpenDirectory dir = levels.remove(levels.size() - 1).dir;
      if (dir != null) {
        dir.close();
      }
    }
  }
}
