package dev.nulpad.internal.nio.tree.edit;

import static dev.nulpad.internal.error.SystemError.ENOENT;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.nio.pool.WorkerPool;
import dev.nulpad.internal.nio.sys.Contents;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.IoAction;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PathResolver;
import dev.nulpad.internal.nio.tree.Failure;
import dev.nulpad.internal.nio.tree.MountGuard;
import dev.nulpad.internal.nio.tree.OpenAncestors;
import dev.nulpad.internal.nio.write.StagingDirectory;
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
 * {@link StagingDirectory} directory of its own, which goes when the directory is finished.
 */
abstract class TreeWriter {
  final LayoutIndex blueprint;
  final MountGuard fence;
  private final OpenDirectory root;
  private final AtomicReference<Failure> firstFailure = new AtomicReference<>();

  /** For each directory, how many more jobs than one have a frame of it. */
  private final AtomicIntegerArray sharers;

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
    final List<Level> frames = new ArrayList<>();
    final OpenAncestors target;

    /** Null for a sync. */
    final OpenAncestors source;

    private TargetDirectory site;

    Job(Level first, OpenAncestors target, OpenAncestors source) {
      frames.add(first);
      this.target = target;
      this.source = source;
    }

    /** The deepest directory. */
    TargetDirectory site() throws IOException {
      if (target.deepest() == null || source != null && source.deepest() == null) {
        throw Errors.of(ENOENT);
      } else if (site == null) {
        int node = frames.get(frames.size() - 1).node;
        site =
            new TargetDirectory(node, target.deepest(), source == null ? null : source.deepest());
      }
      return site;
    }

    void leaveSite() throws IOException {
      TargetDirectory old = site;
      site = null;
      if (old != null) {
        old.unpin();
      }
    }

    @Override
    public void close() throws IOException {
      try (source;
          target) {
        leaveSite();
      }
    }
  }

  TreeWriter(LayoutIndex blueprint, OpenDirectory root) throws IOException {
    this.blueprint = blueprint;
    this.root = root;
    this.fence = new MountGuard(root);
    this.sharers = new AtomicIntegerArray(blueprint.size());
  }

  /** Makes an entry in {@code site}. Returns it, opened, if it is a directory, or else null. */
  abstract TargetDirectory make(int node, Path name, TargetDirectory site, IoAction tick)
      throws IOException;

  /** Called once for a directory, when no more entries will be made directly in it. */
  abstract void finish(TargetDirectory site) throws IOException;

  /** The directories that need {@link #abandon} because a failure kept them from being finished. */
  abstract List<Integer> unfinished();

  abstract void abandon(TargetDirectory site) throws IOException;

  abstract boolean stopsAtFailure();

  /** Makes all below the root. Returns the first failure, or null. */
  final Failure run(WorkerPool.BulkContext control, OpenDirectory source) throws IOException {
    Job whole =
        new Job(
            frame(LayoutIndex.ROOT),
            new OpenAncestors(root.hold(), false),
            source == null ? null : new OpenAncestors(source.hold(), false));
    try {
      WorkerPool.run(control, whole, this::work);
    } finally {
      Contents.uninterrupted(this::cleanUp);
    }
    return firstFailure.get();
  }

  /** Gives {@code use} a private path, at which it makes an entry and then renames it away. */
  final void stage(TargetDirectory site, PathResolver.Effect use) throws IOException {
    Path path =
        site.inTarget(stagingOf(site)).resolve(Long.toString(stagedNames.incrementAndGet()));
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

  private Path stagingOf(TargetDirectory site) throws IOException {
    Path name = stagings.get(site.node);
    if (name != null) {
      return name;
    }
    name = StagingDirectory.makeIn(site.pinnedTarget().path);
    // A plain path may have led elsewhere. If it does later, it finds no staging directory there.
    boolean isAstray = !site.pinnedTarget().isByDescriptor() && !isIn(site.target, name);
    if (isAstray || stagings.putIfAbsent(site.node, name) != null) {
      StagingDirectory.discard(site.inTarget(name));
    }
    if (isAstray) {
      throw OpenDirectory.moved();
    }
    return stagings.get(site.node);
  }

  private static boolean isIn(OpenDirectory dir, Path name) throws IOException {
    try {
      return dir.basic(name, false).isDirectory();
    } catch (NoSuchFileException absent) {
      return false;
    }
  }

  private void removeStaging(TargetDirectory site) throws IOException {
    Path name = stagings.remove(site.node);
    if (name != null) {
      site.target.remove(name, true);
    }
  }

  /** Deepest first, because a parent that is locked again may bar the way. */
  private Void cleanUp() {
    TreeSet<Integer> nodes = new TreeSet<>(stagings.keySet());
    nodes.addAll(unfinished());
    for (int node : nodes.descendingSet()) {
      try (OpenDirectory dir = reopen(blueprint.way(node))) {
        TargetDirectory site = new TargetDirectory(node, dir, null);
        try {
          removeStaging(site);
          abandon(site);
        } finally {
          site.unpin();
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
        reached = fence.open(above, blueprint.name(node));
      }
    }
    return reached;
  }

  final void note(Failure failure) {
    firstFailure.compareAndSet(null, failure);
  }

  private Level frame(int node) {
    return new Level(node, blueprint.firstChild(node), blueprint.firstChild(node + 1));
  }

  private void work(Job job, WorkerPool<Job>.Worker hand) throws IOException {
    while (!job.frames.isEmpty() && !(stopsAtFailure() && firstFailure.get() != null)) {
      Level frame = job.frames.get(job.frames.size() - 1);
      int node = frame.next < frame.end ? blueprint.childAt(frame.next++) : frame.node;
      try {
        if (node == frame.node) {
          leave(job, node);
        } else {
          enter(job, node, make(node, blueprint.name(node), job.site(), hand::checkStop));
          hand.tick();
        }
      } catch (ClosedByInterruptException interrupted) {
        throw ProgressMonitor.interrupted();
      } catch (IOException cause) {
        note(new Failure(blueprint.place(node), cause));
      }
      if (hand.wantsOffer()) {
        split(job, hand);
      }
    }
  }

  private void enter(Job job, int node, TargetDirectory opened) throws IOException {
    if (opened != null) {
      try (OpenDirectory source = opened.source) {
        job.leaveSite();
        job.target.enter(blueprint.name(node), opened.target);
        job.frames.add(frame(node));
        if (source != null) {
          job.source.enter(blueprint.name(node), source.hold());
        }
      }
    }
  }

  private void leave(Job job, int node) throws IOException {
    try {
      if (sharers.getAndDecrement(node) == 0) {
        removeStaging(job.site());
        finish(job.site());
      }
    } finally {
      job.leaveSite();
      job.frames.remove(job.frames.size() - 1);
      if (!job.frames.isEmpty()) {
        job.target.leave();
        if (job.source != null) {
          job.source.leave();
        }
      }
    }
  }

  private void split(Job job, WorkerPool<Job>.Worker hand) throws IOException {
    for (int level = 0; level < job.frames.size(); level = job.target.openAfter(level)) {
      Level frame = job.frames.get(level);
      int fewest = level == job.frames.size() - 1 ? hand.fewestToShare() : 1;
      if (frame.end - frame.next >= fewest && job.target.at(level) != null) {
        Level given = new Level(frame.node, (frame.next + frame.end) >>> 1, frame.end);
        frame.end = given.next;
        sharers.incrementAndGet(frame.node);
        hand.offer(
            new Job(
                given,
                job.target.share(level),
                job.source == null ? null : job.source.share(level)));
        return;
      }
    }
  }
}
