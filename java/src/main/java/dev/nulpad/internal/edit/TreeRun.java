package dev.nulpad.internal.edit;

import static dev.nulpad.internal.error.SystemError.ENOENT;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.SystemFailure;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.tree.OpenAncestors;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/**
 * One pass over a tree of {@link DirectoryTask}s: depth first, without recursion, and on as many
 * threads as help. It keeps the directory that is worked in open, and for a copy also its source.
 */
final class TreeRun {
  private final boolean stopsAtFailure;
  private final AtomicReference<Failure> firstFailure = new AtomicReference<>();
  private volatile boolean isCutShort;
  private volatile boolean wasShared;

  /** What went wrong with an entry, or for a negative index with the directory itself. */
  record Failure(DirectoryTask task, int index, IOException cause) {
    String path() {
      return task.path(index);
    }
  }

  /** A directory, and the entries of it that one cursor has still to visit. */
  private static final class Level {
    final DirectoryTask task;
    int next;
    int end;

    Level(DirectoryTask task) {
      this.task = task;
    }
  }

  TreeRun(boolean stopsAtFailure) {
    this.stopsAtFailure = stopsAtFailure;
  }

  /** Returns the first failure, or null. {@code source} may be null. The caller closes both. */
  Failure run(
      WorkerPool.BulkContext context, DirectoryTask root, Directory target, Directory source)
      throws IOException {
    try (Cursor whole = new Cursor(new Level(root), ancestors(target), ancestors(source))) {
      WorkerPool.run(
          context,
          whole,
          (cursor, worker) -> {
            cursor.checkCancelled = worker::checkCancelled;
            if (cursor == whole) {
              cursor.begin();
            }
            while (!cursor.levels.isEmpty() && !isCutShort) {
              if (cursor.step()) {
                worker.entryDone();
              }
              if (worker.wantsSplit()) {
                cursor.split(worker);
              }
            }
          });
    }
    return firstFailure.get();
  }

  /** The same on this thread alone, as a part of the visit that {@code outer} is making. */
  Failure runWithin(Cursor outer, DirectoryTask root) throws IOException {
    try (Cursor whole = new Cursor(new Level(root), ancestors(outer.target()), null)) {
      whole.checkCancelled = outer.checkCancelled;
      for (whole.begin(); !whole.levels.isEmpty(); whole.step()) {
        outer.checkCancelled.run();
      }
    }
    return firstFailure.get();
  }

  /** Whether more than one thread had work. */
  boolean wasShared() {
    return wasShared;
  }

  void note(Failure failure) throws InterruptedIOException {
    if (failure.cause instanceof ClosedChannelException
        || failure.cause instanceof InterruptedIOException) {
      // Through java.nio an interrupt shows as a closed channel.
      throw ProgressMonitor.interrupted();
    }
    firstFailure.compareAndSet(null, failure);
    if (stopsAtFailure) {
      isCutShort = true;
    }
  }

  private static OpenAncestors<Directory, String> ancestors(Directory first) {
    return first == null ? null : new OpenAncestors<>(first.hold(), false);
  }

  /** One thread's place in the tree, and its share of the work. */
  final class Cursor implements Closeable {
    /** Throws if the call is over. Long work on one entry runs it now and then. */
    Runnable checkCancelled;

    private final List<Level> levels = new ArrayList<>();
    private final OpenAncestors<Directory, String> targets;
    private final OpenAncestors<Directory, String> sources;

    private Cursor(
        Level first,
        OpenAncestors<Directory, String> targets,
        OpenAncestors<Directory, String> sources) {
      levels.add(first);
      this.targets = targets;
      this.sources = sources;
    }

    Directory target() throws IOException {
      return unlessLost(targets.deepest());
    }

    Directory source() throws IOException {
      return unlessLost(sources.deepest());
    }

    private static Directory unlessLost(Directory directory) throws IOException {
      if (directory == null) {
        throw new SystemFailure(ENOENT);
      }
      return directory;
    }

    /** Goes into the entry that is being visited. The caller still closes both directories. */
    void enter(DirectoryTask task, Directory target, Directory source) throws IOException {
      targets.makeRoom();
      if (sources != null) {
        sources.enter(task.name, source);
      }
      targets.enter(task.name, target);
      levels.add(new Level(task));
      begin();
    }

    private Level deepest() {
      return levels.get(levels.size() - 1);
    }

    private void begin() throws IOException {
      Level level = deepest();
      try {
        level.end = level.task.begin(this);
      } catch (IOException cause) {
        note(new Failure(level.task, -1, cause));
      }
    }

    /** Visits the next entry and returns true, or leaves a directory that has none left. */
    private boolean step() throws IOException {
      Level level = deepest();
      if (level.next == level.end) {
        leave();
        return false;
      }
      int index = level.next++;
      try {
        level.task.visit(index, this);
      } catch (IOException cause) {
        note(new Failure(level.task, index, cause));
      }
      return true;
    }

    private void leave() throws IOException {
      DirectoryTask task = deepest().task;
      try {
        if (task.visitors.decrementAndGet() == 0) {
          task.finish(this, !isCutShort);
        }
      } catch (IOException cause) {
        note(new Failure(task, -1, cause));
      } finally {
        levels.remove(levels.size() - 1);
        if (!levels.isEmpty()) {
          climb(targets);
          climb(sources);
        }
      }
      try {
        if (!levels.isEmpty() && !isCutShort) {
          task.left(this);
        }
      } catch (IOException cause) {
        note(new Failure(task, -1, cause));
      }
    }

    private void climb(OpenAncestors<Directory, String> tree) throws IOException {
      try {
        if (tree != null) {
          tree.leave();
        }
      } catch (IOException lost) {
        deepest().next = deepest().end;
        note(new Failure(deepest().task, -1, lost));
      }
    }

    /** Gives away half of the entries of the shallowest open directory that has enough left. */
    private void split(WorkerPool<Cursor>.Worker worker) throws IOException {
      for (int depth = 0; depth < levels.size(); depth = targets.openAfter(depth)) {
        Level level = levels.get(depth);
        int fewest = depth == levels.size() - 1 ? worker.minEntriesToSplit() : 1;
        if (level.end - level.next >= fewest
            && (!worker.isSlow() || level.task.isWorthSharingIfSlow())) {
          Level given = new Level(level.task);
          given.next = (level.next + level.end) >>> 1;
          given.end = level.end;
          Cursor share =
              new Cursor(
                  given, targets.share(depth), sources == null ? null : sources.share(depth));
          level.end = given.next;
          level.task.visitors.incrementAndGet();
          wasShared = true;
          worker.submit(share);
          return;
        }
      }
    }

    /** Finishes the tasks that an early end has left open, also after an interrupt. */
    @Override
    public void close() throws IOException {
      boolean wasInterrupted = Thread.interrupted();
      try (sources;
          targets) {
        while (!levels.isEmpty()) {
          isCutShort = true;
          leave();
        }
      } finally {
        levels.clear();
        if (wasInterrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }
  }
}
