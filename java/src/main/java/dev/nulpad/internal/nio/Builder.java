package dev.nulpad.internal.nio;

import dev.nulpad.internal.Watch;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Makes a tree from a {@link Blueprint} on several threads. Each entry is made in a {@link Staging}
 * directory and renamed into a directory that is open, so no swapped link can lead it elsewhere.
 */
abstract class Builder {
  final Blueprint blueprint;
  final Fence fence;
  private final Dir root;
  private final AtomicReference<Failure> firstFailure = new AtomicReference<>();

  /** For each directory, how many more jobs than one have a frame of it. */
  private final AtomicIntegerArray sharers;

  private Staging staging;

  /** A directory that is being filled, and for a copy the one that it is filled from. */
  record Site(Dir target, Dir source) {}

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

  /** {@code source} may be null. */
  private record Job(List<Frame> frames, Trail target, Trail source) implements Closeable {
    Site site() throws IOException {
      if (target.deepest() == null || source != null && source.deepest() == null) {
        throw Errors.of("ENOENT");
      }
      return new Site(target.deepest(), source == null ? null : source.deepest());
    }

    @Override
    public void close() throws IOException {
      try (source) {
        target.close();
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
  abstract Site make(int node, Path name, Site site, Contents.Tick tick) throws IOException;

  /** Called once for a directory, when no more entries will be made directly in it. */
  abstract void finish(int node, Site site) throws IOException;

  abstract boolean stopsAtFailure();

  /** Makes all below the root. Returns the first failure, or null. */
  final Failure run(Crew.Control control, Dir source) throws IOException {
    // The root is finished last, once the staging directory has left it.
    sharers.set(Blueprint.ROOT, 1);
    Job whole =
        new Job(
            new ArrayList<>(List.of(frame(Blueprint.ROOT))),
            new Trail(root.hold(), false),
            source == null ? null : new Trail(source.hold(), false));
    try {
      Crew.run(control, whole, this::work);
    } finally {
      if (staging != null) {
        staging.close();
      }
    }
    if (firstFailure.get() == null) {
      finish(Blueprint.ROOT, new Site(root, source));
    }
    return firstFailure.get();
  }

  /** Lets {@code make} make an entry at a private path, and puts that at {@code name}. */
  final void place(Dir target, Path name, Resolver.Effect make) throws IOException {
    synchronized (this) {
      staging = staging == null ? new Staging(root.path) : staging;
    }
    staging.place(target, name, make);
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
        finish(node, job.site());
      }
    } finally {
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
                new ArrayList<>(List.of(given)),
                job.target.share(level),
                job.source == null ? null : job.source.share(level)));
        return;
      }
    }
  }
}
