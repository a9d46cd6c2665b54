package dev.nulpad.internal.nio.tree.edit;

import static dev.nulpad.internal.error.SystemError.ENOENT;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.nio.sys.Contents;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.IoAction;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PathResolver;
import dev.nulpad.internal.nio.tree.Failure;
import dev.nulpad.internal.nio.tree.MountGuard;
import dev.nulpad.internal.nio.write.StagingDirectory;
import dev.nulpad.internal.tree.OpenAncestors;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Makes a tree from a {@link LayoutIndex} on several threads. Each directory that needs one gets a
 * {@link StagingDirectory} of its own, which goes when the directory is finished.
 */
abstract class TreeWriter {
  final LayoutIndex layout;
  final MountGuard mountGuard;
  private final OpenDirectory root;
  private final AtomicReference<Failure> firstFailure = new AtomicReference<>();

  /**
   * For each directory, how often its entries were split off to a job that is still running. The
   * job that finds 0 when it leaves the directory is the last, and finishes it.
   */
  private final AtomicIntegerArray splits;

  /** The names of the staging directories, by the node that holds each. */
  private final Map<Integer, Path> stagings = new ConcurrentHashMap<>();

  private final AtomicLong stagedNames = new AtomicLong();

  private static final class Level {
    final int node;
    int next;
    int end;

    Level(int node, int next, int end) {
      this.node = node;
      this.next = next;
      this.end = end;
    }
  }

  private static final class Job implements Closeable {
    final List<Level> levels = new ArrayList<>();
    final OpenAncestors<OpenDirectory, Path> target;

    /** Null for a sync. */
    final OpenAncestors<OpenDirectory, Path> source;

    private TargetDirectory directory;

    Job(
        Level first,
        OpenAncestors<OpenDirectory, Path> target,
        OpenAncestors<OpenDirectory, Path> source) {
      levels.add(first);
      this.target = target;
      this.source = source;
    }

    /** The deepest directory. */
    TargetDirectory directory() throws IOException {
      if (target.deepest() == null || source != null && source.deepest() == null) {
        throw Errors.of(ENOENT);
      } else if (directory == null) {
        int node = levels.get(levels.size() - 1).node;
        directory =
            new TargetDirectory(node, target.deepest(), source == null ? null : source.deepest());
      }
      return directory;
    }

    void leaveDirectory() throws IOException {
      TargetDirectory old = directory;
      directory = null;
      if (old != null) {
        old.unpin();
      }
    }

    @Override
    public void close() throws IOException {
      try (source;
          target) {
        leaveDirectory();
      }
    }
  }

  TreeWriter(LayoutIndex layout, OpenDirectory root) throws IOException {
    this.layout = layout;
    this.root = root;
    this.mountGuard = new MountGuard(root);
    this.splits = new AtomicIntegerArray(layout.size());
  }

  /**
   * Makes an entry in {@code directory}. Returns it, opened, if it is a directory, or else null.
   */
  abstract TargetDirectory make(
      int node, Path name, TargetDirectory directory, IoAction checkCancelled) throws IOException;

  /** Called once for a directory, when no more entries will be made directly in it. */
  abstract void finish(TargetDirectory directory) throws IOException;

  /** The directories that need {@link #abandon} because a failure kept them from being finished. */
  abstract List<Integer> unfinished();

  abstract void abandon(TargetDirectory directory) throws IOException;

  abstract boolean stopsAtFailure();

  /** Makes all below the root. Returns the first failure, or null. */
  final Failure run(WorkerPool.BulkContext context, OpenDirectory source) throws IOException {
    Job whole =
        new Job(
            level(LayoutIndex.ROOT),
            new OpenAncestors<>(root.hold(), false),
            source == null ? null : new OpenAncestors<>(source.hold(), false));
    try {
      WorkerPool.run(context, whole, this::work);
    } finally {
      Contents.uninterrupted(this::cleanUp);
    }
    return firstFailure.get();
  }

  /**
   * Runs {@code use} with a path in the staging directory, where it makes an entry and renames it
   * into place.
   */
  final void stage(TargetDirectory directory, PathResolver.Effect use) throws IOException {
    Path path =
        directory
            .inTarget(stagingOf(directory))
            .resolve(Long.toString(stagedNames.incrementAndGet()));
    try {
      use.run(path);
    } catch (IOException | RuntimeException | Error failure) {
      StagingDirectory.discard(path);
      throw failure;
    }
  }

  /** Takes over a staging directory that a new directory was made with. Null is none. */
  final void adoptStaging(int node, Path name) {
    if (name != null) {
      stagings.put(node, name);
    }
  }

  private Path stagingOf(TargetDirectory directory) throws IOException {
    Path name = stagings.get(directory.node);
    if (name != null) {
      return name;
    }
    name = StagingDirectory.makeIn(directory.pinnedTarget().path);
    // Without /proc the path may lead to another directory by now, so check where this was made.
    boolean isAstray = !directory.pinnedTarget().isByDescriptor() && !isIn(directory.target, name);
    if (isAstray || stagings.putIfAbsent(directory.node, name) != null) {
      StagingDirectory.discard(directory.inTarget(name));
    }
    if (isAstray) {
      throw OpenDirectory.moved();
    }
    return stagings.get(directory.node);
  }

  private static boolean isIn(OpenDirectory dir, Path name) throws IOException {
    try {
      return dir.basic(name, false).isDirectory();
    } catch (NoSuchFileException absent) {
      return false;
    }
  }

  private void removeStaging(TargetDirectory directory) throws IOException {
    Path name = stagings.remove(directory.node);
    if (name != null) {
      directory.target.remove(name, true);
    }
  }

  /** Deepest first, because a parent with its old mode may deny us access. */
  private Void cleanUp() {
    TreeSet<Integer> nodes = new TreeSet<>(stagings.keySet());
    nodes.addAll(unfinished());
    for (int node : nodes.descendingSet()) {
      try (OpenDirectory dir = reopen(layout.way(node))) {
        TargetDirectory directory = new TargetDirectory(node, dir, null);
        try {
          removeStaging(directory);
          abandon(directory);
        } finally {
          directory.unpin();
        }
      } catch (IOException secondary) {
        // The failure that led here is the one to report.
      }
    }
    return null;
  }

  private OpenDirectory reopen(Iterable<Integer> way) throws IOException {
    OpenDirectory reached = root.hold();
    for (int node : way) {
      try (OpenDirectory above = reached) {
        reached = mountGuard.open(above, layout.name(node));
      }
    }
    return reached;
  }

  final void note(Failure failure) {
    firstFailure.compareAndSet(null, failure);
  }

  private Level level(int node) {
    return new Level(node, layout.firstChild(node), layout.firstChild(node + 1));
  }

  private void work(Job job, WorkerPool<Job>.Worker worker) throws IOException {
    while (!job.levels.isEmpty() && !(stopsAtFailure() && firstFailure.get() != null)) {
      Level level = job.levels.get(job.levels.size() - 1);
      int node = level.next < level.end ? layout.childAt(level.next++) : level.node;
      try {
        if (node == level.node) {
          leave(job, node);
        } else {
          enter(job, node, make(node, layout.name(node), job.directory(), worker::checkCancelled));
          worker.entryDone();
        }
      } catch (ClosedByInterruptException interrupted) {
        throw ProgressMonitor.interrupted();
      } catch (IOException cause) {
        note(new Failure(layout.place(node), cause));
      }
      if (worker.wantsSplit()) {
        split(job, worker);
      }
    }
  }

  private void enter(Job job, int node, TargetDirectory opened) throws IOException {
    if (opened != null) {
      try (OpenDirectory source = opened.source;
          OpenDirectory target = opened.target) {
        job.leaveDirectory();
        job.target.enter(layout.name(node), target);
        job.levels.add(level(node));
        if (source != null) {
          job.source.enter(layout.name(node), source);
        }
      }
    }
  }

  private void leave(Job job, int node) throws IOException {
    try {
      if (splits.getAndDecrement(node) == 0) {
        removeStaging(job.directory());
        finish(job.directory());
      }
    } finally {
      job.leaveDirectory();
      job.levels.remove(job.levels.size() - 1);
      if (!job.levels.isEmpty()) {
        job.target.leave();
        if (job.source != null) {
          job.source.leave();
        }
      }
    }
  }

  private void split(Job job, WorkerPool<Job>.Worker worker) throws IOException {
    for (int depth = 0; depth < job.levels.size(); depth = job.target.openAfter(depth)) {
      Level level = job.levels.get(depth);
      int fewest = depth == job.levels.size() - 1 ? worker.minEntriesToSplit() : 1;
      if (level.end - level.next >= fewest && job.target.at(depth) != null) {
        Level given = new Level(level.node, (level.next + level.end) >>> 1, level.end);
        level.end = given.next;
        splits.incrementAndGet(level.node);
        worker.submit(
            new Job(
                given,
                job.target.share(depth),
                job.source == null ? null : job.source.share(depth)));
        return;
      }
    }
  }
}
