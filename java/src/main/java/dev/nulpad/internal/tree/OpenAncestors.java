package dev.nulpad.internal.tree;

import static dev.nulpad.internal.error.SystemError.ENOENT;

import dev.nulpad.internal.error.SystemFailure;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.spi.Reopenable;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The directories on the way down a tree. Only the first and a window of the deepest are open. On
 * the way back a closed one is reopened, and used only if it is still the same directory.
 */
public final class OpenAncestors<D extends Reopenable<D, N>, N> implements Closeable {
  private final int window = DescriptorBudget.window();
  private final List<Ancestor> levels = new ArrayList<>();
  private final boolean follows;

  /** The first open level below the root. Those between the two are closed. */
  private int windowStart = 1;

  private final class Ancestor {
    final N name;
    D dir;
    Attributes identity;

    Ancestor(N name, D dir) {
      this.name = name;
      this.dir = dir;
    }
  }

  /** Closing this closes {@code first}. */
  public OpenAncestors(D first, boolean follows) {
    this.follows = follows;
    levels.add(new Ancestor(null, first));
  }

  /** Null if it is closed or lost. */
  public D at(int level) {
    return levels.get(level).dir;
  }

  public D deepest() {
    return at(levels.size() - 1);
  }

  /** The next level after {@code level} that is not closed. */
  public int openAfter(int level) {
    return Math.max(level + 1, windowStart);
  }

  /** Closes a level if the window is full. After this, {@link #enter} cannot fail. */
  public void makeRoom() throws IOException {
    if (levels.size() - windowStart >= window) {
      Ancestor oldest = levels.get(windowStart);
      oldest.identity = oldest.dir.identity();
      D open = oldest.dir;
      oldest.dir = null;
      windowStart++;
      open.close();
    }
  }

  /** The caller still closes {@code child}. */
  public void enter(N name, D child) throws IOException {
    makeRoom();
    levels.add(new Ancestor(name, child.hold()));
  }

  /** Goes up one level, which after an exception is lost. */
  public void leave() throws IOException {
    try (D child = levels.remove(levels.size() - 1).dir) {
      int level = levels.size() - 1;
      if (level > 0 && level < windowStart) {
        windowStart = level;
        levels.get(level).dir = reopen(child, levels.get(level).identity);
      }
    }
  }

  public OpenAncestors<D, N> share(int level) throws IOException {
    if (at(level) == null) {
      throw new SystemFailure(ENOENT);
    }
    return new OpenAncestors<>(at(level).hold(), follows);
  }

  private D reopen(D child, Attributes wanted) throws IOException {
    try {
      // Where a child has its parent's inode number, the number proves nothing about "..".
      if (child != null && !child.identity().hasInodeOf(wanted)) {
        try (D parent = child.parent()) {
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
    D reached = at(0).hold();
    for (Ancestor ancestor : levels.subList(1, levels.size())) {
      try (D above = reached) {
        reached = above.child(ancestor.name, follows);
      }
    }
    return verified(reached, wanted);
  }

  private D verified(D dir, Attributes wanted) throws IOException {
    try (dir) {
      if (!dir.identity().hasInodeOf(wanted)) {
        throw new SystemFailure(ENOENT);
      }
      return dir.hold();
    }
  }

  @Override
  public void close() throws IOException {
    while (!levels.isEmpty()) {
      D dir = levels.remove(levels.size() - 1).dir;
      if (dir != null) {
        dir.close();
      }
    }
  }
}
