package dev.nulpad.internal.nio;

import static dev.nulpad.internal.SystemError.ENOENT;

import dev.nulpad.internal.Attributes;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The directories on the way down a tree. Only the first and a window of the deepest are open. On
 * the way back a closed one is reopened, and used only if it is still the same directory.
 */
final class Trail implements Closeable {
  private final int window = Descriptors.window();
  private final List<Stop> stops = new ArrayList<>();
  private final boolean follows;

  /** Stops from 1 up to this one are closed. */
  private int windowStart = 1;

  private static final class Stop {
    final Path name;
    Dir dir;
    Attributes identity;

    Stop(Path name, Dir dir) {
      this.name = name;
      this.dir = dir;
    }
  }

  /** Takes over the hold on {@code first}. */
  Trail(Dir first, boolean follows) {
    this.follows = follows;
    stops.add(new Stop(null, first));
  }

  /** Null if it is closed or lost. */
  Dir at(int level) {
    return stops.get(level).dir;
  }

  Dir deepest() {
    return at(stops.size() - 1);
  }

  /** The next level after {@code level} that is not closed. */
  int openAfter(int level) {
    return Math.max(level + 1, windowStart);
  }

  /** Takes over the hold on {@code child}, even if it throws. */
  void enter(Path name, Dir child) throws IOException {
    if (stops.size() - windowStart >= window) {
      Stop oldest = stops.get(windowStart);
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
    stops.add(new Stop(name, child));
  }

  /** Goes up one level, which after an exception is lost. */
  void leave() throws IOException {
    try (Dir child = stops.remove(stops.size() - 1).dir) {
      int level = stops.size() - 1;
      if (level > 0 && level < windowStart) {
        windowStart = level;
        stops.get(level).dir = reopen(child, stops.get(level).identity);
      }
    }
  }

  Trail share(int level) throws IOException {
    if (at(level) == null) {
      throw Errors.of(ENOENT);
    }
    return new Trail(at(level).hold(), follows);
  }

  private Dir reopen(Dir child, Attributes wanted) throws IOException {
    try {
      // Where a child has its parent's inode number, the number proves nothing about "..".
      if (child != null && !child.identity().hasInodeOf(wanted)) {
        try (Dir parent = child.child(Path.of(".."), false)) {
          // While it was closed it may have been deleted, and its number given to another.
          Attributes now = parent.identity();
          if (now.hasInodeOf(wanted) && (now.hasMtimeOf(wanted) || parent.isAtPath())) {
            return parent.hold();
          }
        }
      }
    } catch (IOException moved) {
      // The way by names is left.
    }
    Dir reached = at(0).hold();
    for (Stop stop : stops.subList(1, stops.size())) {
      try (Dir above = reached) {
        reached = above.child(stop.name, follows);
      }
    }
    return verified(reached, wanted);
  }

  private static Dir verified(Dir dir, Attributes wanted) throws IOException {
    try (dir) {
      if (!dir.identity().hasInodeOf(wanted)) {
        throw Errors.of(ENOENT);
      }
      return dir.hold();
    }
  }

  @Override
  public void close() throws IOException {
    while (!stops.isEmpty()) {
      Dir dir = stops.remove(stops.size() - 1).dir;
      if (dir != null) {
        dir.close();
      }
    }
  }
}
