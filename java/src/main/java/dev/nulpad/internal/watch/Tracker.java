package dev.nulpad.internal.watch;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.snapshot.TrackedTree;
import dev.nulpad.internal.snapshot.TreeState;
import dev.nulpad.internal.spi.EventQueue;
import dev.nulpad.internal.spi.ScanRequest;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedChannelException;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Gives a tree's present state: from events where it can, and by a scan where it cannot.
 * Thread-safe. It has no thread, so the kernel holds the events between two questions.
 */
public final class Tracker {
  private final TrackedTree tree;
  private final ReentrantLock lock = new ReentrantLock();
  private final Set<Integer> watchesInQueue = new HashSet<>();

  final CountDownLatch closed = new CountDownLatch(1);

  /** Those who sleep on the queue. A question takes the events that would have woken them. */
  final Set<EventQueue.Waiter> waiters = ConcurrentHashMap.newKeySet();

  /** Null before the first question, and once there is {@link #whyAlwaysScanning}. */
  private volatile EventQueue queue;

  /** Null while the next question needs a scan. */
  private volatile WatchedTree watched;

  private volatile String whyAlwaysScanning;
  private volatile String whyLastScan = "it was the first question";
  private volatile int scans;

  public Tracker(TrackedTree tree, boolean wantsEvents) {
    this.tree = tree;
    if (!wantsEvents) {
      whyAlwaysScanning = "it was made to";
    } else if (tree.request().has(ScanRequest.FOLLOW_LINKS)) {
      whyAlwaysScanning = "links are followed, and their targets send no events";
    } else if (tree.request().has(ScanRequest.STOP_AT_PACKAGES)) {
      whyAlwaysScanning = "the glob stops at packages, which send no events";
    }
  }

  /** The present state, of the same sort as {@code base}, from which it may take digests. */
  public TreeState now(TreeState base) throws IOException {
    requireOpen();
    ProgressMonitor.checkInterrupt();
    if (whyAlwaysScanning != null) {
      return tree.scan(base);
    } else if (lock.isHeldByCurrentThread()) {
      throw new IllegalStateException("A progress callback must not ask its own tracker");
    }
    try {
      lock.lockInterruptibly();
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      throw ProgressMonitor.interrupted();
    }
    WatchedTree before = watched;
    TreeState last = before == null ? null : before.state();
    try {
      return whyAlwaysScanning != null ? tree.scan(base) : fromEvents(base);
    } finally {
      WatchedTree after = watched;
      if (after == null || after.state() != last) {
        waiters.forEach(EventQueue.Waiter::wake);
      }
      lock.unlock();
    }
  }

  private TreeState fromEvents(TreeState base) throws IOException {
    WatchedTree known = watched;
    if (known == null) {
      return scanAndWatch(base);
    } else if (known.state().hasDigests() != base.hasDigests()) {
      whyLastScan = "it was asked about the other sort of snapshot";
      return scanAndWatch(base);
    }
    boolean isWhole = false;
    try {
      known.update();
      isWhole = true;
      return known.state();
    } catch (IOException failure) {
      // The scan meets the failure again if it is real, and reports it as any scan would.
      whyLastScan = reason(failure);
    } finally {
      watched = isWhole ? known : null;
    }
    return scanAndWatch(known.state());
  }

  private TreeState scanAndWatch(TreeState base) throws IOException {
    watched = null;
    scans++;
    try {
      WatchedTree started = new WatchedTree(tree, openQueue(), watchesInQueue, base);
      watched = started;
      return started.state();
    } catch (IOException failure) {
      whyLastScan = reason(failure);
      // If this throws too, the tree is at fault, and the next question tries to watch again.
      TreeState state = tree.scan(base);
      if (failure instanceof NeedsScan needs && needs.isLasting) {
        whyAlwaysScanning = whyLastScan;
        closeQueue();
      }
      return state;
    }
  }

  /** Rethrows what ends the question. */
  private String reason(IOException failure) throws IOException {
    requireOpen();
    if (failure instanceof InterruptedIOException) {
      whyLastScan = "a question was interrupted";
      throw failure;
    }
    return failure instanceof NeedsScan ? failure.getMessage() : "it met " + failure;
  }

  private EventQueue openQueue() throws IOException {
    EventQueue open = queue;
    if (open == null) {
      try {
        open = tree.engine().openEventQueue(tree.codec());
      } catch (IOException failure) {
        throw NeedsScan.always("inotify could not be started: " + failure);
      }
      if (open == null) {
        throw NeedsScan.always("watching needs the native back end on Linux");
      }
      queue = open;
      if (closed.getCount() == 0) {
        closeQueue();
      }
    }
    return open;
  }

  /** Null unless the next question will be answered from its events. */
  EventQueue trustedQueue() {
    return watched == null ? null : queue;
  }

  public boolean isWatching() {
    return trustedQueue() != null;
  }

  public String describe() {
    if (closed.getCount() == 0) {
      return "closed";
    } else if (whyAlwaysScanning != null) {
      return "scanning, because " + whyAlwaysScanning;
    } else if (scans == 0) {
      return "not watching before the first question";
    }
    return (isWatching() ? "watching" : "about to scan")
        + "; scans: "
        + scans
        + ", the last because "
        + whyLastScan;
  }

  void requireOpen() throws ClosedChannelException {
    if (closed.getCount() == 0) {
      throw new ClosedChannelException();
    }
  }

  /** Does not wait for a question that is being answered. */
  public void close() throws IOException {
    closed.countDown();
    watched = null;
    closeQueue();
  }

  private void closeQueue() throws IOException {
    EventQueue open = queue;
    queue = null;
    try {
      if (open != null) {
        open.close();
      }
    } finally {
      waiters.forEach(EventQueue.Waiter::wake);
    }
  }
}
