package dev.nulpad.internal.nio;

import static dev.nulpad.internal.SystemError.ENOENT;

import dev.nulpad.internal.Watch;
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
 * Makes a tree from a {@link Blueprint} on several threads. Each directory that needs one gets a
 * {@link Staging} directory of its own, which goes when the directory is finished.
 */
abstract class Builder {
  final Blueprint blueprint;
  final Fence fence;
  private final Dir root;
  private final AtomicReference<Failure> firstFailure = new AtomicReference<>();

  /** For each directory, how many more jobs than one have a frame of it. */
  private final AtomicIntegerArray sharers;

  /** The names of the staging directories, by the node that holds each. */
  private final Map<Integer, Path> stagings = new ConcurrentHashMap<>();

  private final AtomicLong stagedNames = new AtomicLong();

  private static final class Frame {
    final int node;
    int next;
    int end;

    Frame(int node, int next, int end) {
      this.node = node;
      this.next = next;
      this.end = end;
    }
  }

  private static final class Job implements Closeable {
    final List<Frame> frames = new ArrayList<>();
    final Trail target;

    /** Null for a sync. */
    final Trail source;

    private Site site;

    Job(Frame first, Trail target, Trail source) {
      frames.add(first);
      this.target = target;
      this.source = source;
    }

    /** The deepest directory. */
    Site site() throws IOException {
      if (target.deepest() == null || source != null && source.deepest() == null) {
        throw Errors.of(ENOENT);
      } else if (site == null) {
        int node = frames.get(frames.size() - 1).node;
        site = new Site(node, target.deepest(), source == null ? null : source.deepest());
      }
      return site;
    }

    void leaveSite() throws IOException {
      Site old = site;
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

  Builder(Blueprint blueprint, Dir root) throws IOException {
    this.blueprint = blueprint;
    this.root = root;
    this.fence = new Fence(root);
    this.sharers = new AtomicIntegerArray(blueprint.size());
  }

  /** Makes an entry in {@code site}. Returns it, opened, if it is a directory, or else null. */
  abstract Site make(int node, Path name, Site site, IoAction tick) throws IOException;

  /** Called once for a directory, when no more entries will be made directly in it. */
  abstract void finish(Site site) throws IOException;

  /** The directories that need {@link #abandon} because a failure kept them from being finished. */
  abstract List<Integer> unfinished();

  abstract void abandon(Site site) throws IOException;

  abstract boolean stopsAtFailure();

  /** Makes all below the root. Returns the first failure, or null. */
  final Failure run(Crew.Control control, Dir source) throws IOException {
    Job whole =
        new Job(
            frame(Blueprint.ROOT),
            new Trail(root.hold(), false),
            source == null ? null : new Trail(source.hold(), false));
    try {
      Crew.run(control, whole, this::work);
    } finally {
      Contents.uninterrupted(this::cleanUp);
    }
    return firstFailure.get();
  }

  /** Gives {@code use} a private path, at which it makes an entry and then renames it away. */
  final void stage(Site site, Resolver.Effect use) throws IOException {
    Path path =
        site.inTarget(stagingOf(site)).resolve(Long.toString(stagedNames.incrementAndGet()));
    try {
      use.run(path);
    } catch (IOException | RuntimeException | Error failure) {
      Staging.discard(path);
      throw failure;
    }
  }

  /** Takes over a staging directory that a new directory was made with. Null is none. */
  final void adoptStaging(int node, Path name) {
    if (name != null) {
      stagings.put(node, name);
    }
  }

  private Path stagingOf(Site site) throws IOException {
    Path name = stagings.get(site.node);
    if (name != null) {
      return name;
    }
    name = Staging.makeIn(site.pinnedTarget().path);
    // A plain path may have led elsewhere. If it does later, it finds no staging directory there.
    boolean isAstray = !site.pinnedTarget().isByDescriptor() && !isIn(site.target, name);
    if (isAstray || stagings.putIfAbsent(site.node, name) != null) {
      Staging.discard(site.inTarget(name));
    }
    if (isAstray) {
      throw Dir.moved();
    }
    return stagings.get(site.node);
  }

  private static boolean isIn(Dir dir, Path name) throws IOException {
    try {
      return dir.basic(name, false).isDirectory();
    } catch (NoSuchFileException absent) {
      return false;
    }
  }

  private void removeStaging(Site site) throws IOException {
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
      try (Dir dir = reopen(blueprint.way(node))) {
        Site site = new Site(node, dir, null);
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

  private Dir reopen(Iterable<Integer> way) throws IOException {
    Dir reached = root.hold();
    for (int node : way) {
      try (Dir above = reached) {
        reached = fence.open(above, blueprint.name(node));
      }
    }
    return reached;
  }

  final void note(Failure failure) {
    firstFailure.compareAndSet(null, failure);
  }

  private Frame frame(int node) {
    return new Frame(node, blueprint.firstChild(node), blueprint.firstChild(node + 1));
  }

  private void work(Job job, Crew<Job>.Hand hand) throws IOException {
    while (!job.frames.isEmpty() && !(stopsAtFailure() && firstFailure.get() != null)) {
      Frame frame = job.frames.get(job.frames.size() - 1);
      int node = frame.next < frame.end ? blueprint.childAt(frame.next++) : frame.node;
      try {
        if (node == frame.node) {
          leave(job, node);
        } else {
          enter(job, node, make(node, blueprint.name(node), job.site(), hand::pulse));
          hand.tick();
        }
      } catch (ClosedByInterruptException interrupted) {
        throw Watch.interrupted();
      } catch (IOException cause) {
        note(new Failure(blueprint.place(node), cause));
      }
      if (hand.wantsOffer()) {
        split(job, hand);
      }
    }
  }

  private void enter(Job job, int node, Site opened) throws IOException {
    if (opened != null) {
      try (Dir source = opened.source) {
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

  private void split(Job job, Crew<Job>.Hand hand) throws IOException {
    for (int level = 0; level < job.frames.size(); level = job.target.openAfter(level)) {
      Frame frame = job.frames.get(level);
      int fewest = level == job.frames.size() - 1 ? hand.fewestToShare() : 1;
      if (frame.end - frame.next >= fewest && job.target.at(level) != null) {
        Frame given = new Frame(frame.node, (frame.next + frame.end) >>> 1, frame.end);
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
