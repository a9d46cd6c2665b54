package dev.nulpad.changes;

import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.internal.access.ScanAccess;
import dev.nulpad.internal.snapshot.Comparison;
import dev.nulpad.internal.snapshot.TrackedTree;
import dev.nulpad.internal.snapshot.TreeState;
import dev.nulpad.internal.watch.Sleeper;
import dev.nulpad.internal.watch.Tracker;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/**
 * Tells what has changed below a directory since a {@link Snapshot}. Thread-safe.
 *
 * <pre>{@code
 * try (ChangeTracker tracker = ChangeTracker.scanning(files, "src", ScanOptions.defaults())) {
 *   Changes changes = tracker.since(lastGood);
 *   compile(changes.added(), changes.modified(), changes.removed());
 *   lastGood = changes.snapshot();
 * }
 * }</pre>
 *
 * <p>The caller holds the snapshot, so a build that fails keeps its old one and is told the same
 * changes again. Any snapshot may be given to any tracker.
 *
 * <p>A tracker covers what {@link NativeFiles#scan(String, ScanOptions)} lists, always with
 * attributes. It writes nothing, and has no thread between calls.
 */
public final class ChangeTracker implements Closeable {
  private final TrackedTree tree;
  private final Tracker tracker;

  private ChangeTracker(NativeFiles files, String root, ScanOptions options, boolean wantsEvents) {
    Objects.requireNonNull(files, "files");
    Objects.requireNonNull(root, "root");
    Objects.requireNonNull(options, "options");
    this.tree = new TrackedTree(ScanAccess.settings(files, options), root, files.threads());
    this.tracker = new Tracker(tree, wantsEvents);
  }

  /** Returns a tracker that looks at every entry for each question, and holds no resource. */
  public static ChangeTracker scanning(NativeFiles files, String root, ScanOptions options) {
    return new ChangeTracker(files, root, options, false);
  }

  /** As {@link #scanning(NativeFiles, String, ScanOptions)}, for a {@code Path}. */
  public static ChangeTracker scanning(NativeFiles files, Path root, ScanOptions options) {
    return scanning(files, files.fromPath(root), options);
  }

  /**
   * Returns a tracker that gives the answers of {@link #scanning} sooner. Its first question scans
   * the tree and starts to watch it, and later ones look only where inotify reports something.
   * Where events cannot be had or trusted it scans, and {@link #describe} says why.
   *
   * <p>Linux sends no event for a write through {@code mmap} until the file is unmapped and closed,
   * or for one through a hard link that was made outside the tree after the last scan. Such a write
   * is reported with the file's next event, or by the next scan. The manual lists the rarer cases.
   */
  public static ChangeTracker watching(NativeFiles files, String root, ScanOptions options) {
    return new ChangeTracker(files, root, options, true);
  }

  /** As {@link #watching(NativeFiles, String, ScanOptions)}, for a {@code Path}. */
  public static ChangeTracker watching(NativeFiles files, Path root, ScanOptions options) {
    return watching(files, files.fromPath(root), options);
  }

  /**
   * Returns every change since {@code before} that was complete before this call. A change during
   * the call is reported now or by the next question, and perhaps by both.
   *
   * @throws IOException if the root or a directory below it cannot be read, or a file whose digest
   *     is needed; nothing is then taken for removed, and the tracker can be asked again
   * @throws java.io.InterruptedIOException if the thread is interrupted, whose status stays set
   * @throws java.nio.channels.ClosedChannelException if the tracker is closed
   */
  public Changes since(Snapshot before) throws IOException {
    Objects.requireNonNull(before, "before");
    return changes(before, tracker.now(before.state));
  }

  /**
   * As {@link #since}, but waits until something differs. After {@code timeout} the result is
   * empty. An interrupt or {@link #close} ends the wait with the exception of {@link #since}.
   *
   * <p>A watching tracker sleeps until there is an event, and a virtual thread holds its carrier
   * meanwhile. A scanning one pauses between scans for 100 ms, or four times as long as a scan.
   *
   * @throws IllegalArgumentException if the timeout is negative
   */
  public Changes await(Snapshot before, Duration timeout) throws IOException {
    return await(before, nanos(timeout, "timeout"), 0, false);
  }

  /**
   * As {@link #await(Snapshot, Duration)}, but once something differs it also waits until nothing
   * more has changed for {@code quiet}. So an editor that saves by renaming the old file away
   * causes one modification, and a change that is undone meanwhile causes none. A tree that never
   * goes quiet is answered at the timeout, with what differs then.
   *
   * <p>While the root is missing it waits for it to come back, even if {@code quiet} is zero, and
   * throws only at the timeout.
   *
   * @throws IllegalArgumentException if either duration is negative
   */
  public Changes await(Snapshot before, Duration timeout, Duration quiet) throws IOException {
    return await(before, nanos(timeout, "timeout"), nanos(quiet, "quiet"), true);
  }

  private Changes await(Snapshot before, long timeout, long quiet, boolean waitsForRoot)
      throws IOException {
    // Asking with the latest state spares a scan the files that were read since `before`.
    TreeState latest = Objects.requireNonNull(before, "before").state;
    long started = System.nanoTime();
    long quietSince = started;
    try (Sleeper sleeper = new Sleeper(tracker)) {
      for (boolean wasMissing = false; ; ) {
        long asked = System.nanoTime();
        long pause = Long.MAX_VALUE;
        try {
          TreeState state = tracker.now(latest);
          if (quiet > 0 && (wasMissing || !Comparison.of(tree, latest, state).isEmpty())) {
            quietSince = System.nanoTime();
          }
          latest = state;
          wasMissing = false;
          Changes changes = changes(before, state);
          // Only a question that began after the quiet period shows that all of it was quiet.
          if (!changes.isEmpty() && asked - quietSince >= quiet
              || System.nanoTime() - started >= timeout) {
            return changes;
          }
          pause = changes.isEmpty() ? pause : quiet - (System.nanoTime() - quietSince);
        } catch (IOException failure) {
          if (!waitsForRoot || !tree.lacksRoot(failure) || System.nanoTime() - started >= timeout) {
            throw failure;
          }
          wasMissing = true;
        }
        long now = System.nanoTime();
        sleeper.sleep(Math.max(Math.min(pause, timeout - (now - started)), 0), now - asked);
      }
    }
  }

  private static long nanos(Duration duration, String name) {
    if (Objects.requireNonNull(duration, name).isNegative()) {
      throw new IllegalArgumentException(name + " is negative: " + duration);
    }
    return TimeUnit.NANOSECONDS.convert(duration);
  }

  /** Returns whether events are in use. That is never so before the first question. */
  public boolean isWatching() {
    return tracker.isWatching();
  }

  /** Returns a line for people on whether it watches or scans, and why. Its form may change. */
  public String describe() {
    return tracker.describe();
  }

  /**
   * Ends the watches and every {@link #await}. Snapshots stay valid. The descriptors of a tracker
   * that is never closed are released when it is garbage collected.
   */
  @Override
  public void close() throws IOException {
    tracker.close();
  }

  private Changes changes(Snapshot before, TreeState now) throws IOException {
    return new Changes(Comparison.of(tree, before.state, now), new Snapshot(now));
  }
}
