package dev.nulpad.internal.watch;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.spi.EventQueue;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.spi.AbstractInterruptibleChannel;
import java.util.concurrent.TimeUnit;

/** Sleeps between the questions of one {@code await}, until another is worth asking. */
public final class Sleeper implements Closeable {
  private static final long SHORTEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(100);

  /** Scans then take a fifth of the time at most. */
  private static final int PAUSE_PER_SCAN = 4;

  private final Tracker tracker;

  /** Null until the first sleep on the queue. */
  private EventQueue.Waiter waiter;

  public Sleeper(Tracker tracker) {
    this.tracker = tracker;
  }

  /**
   * May return early, as it does on an interrupt or when the tracker is closed. The next question
   * then throws. Both times are in nanoseconds.
   */
  public void sleep(long most, long lastQuestion) throws IOException {
    EventQueue queue = tracker.trustedQueue();
    try {
      if (queue == null) {
        long pause = Math.max(SHORTEST_PAUSE, PAUSE_PER_SCAN * lastQuestion);
        tracker.closed.await(Math.min(pause, most), TimeUnit.NANOSECONDS);
      } else if (waiter == null) {
        // It knows of nothing that came before it, so one more question is due before it sleeps.
        waiter = queue.newWaiter();
        tracker.waiters.add(waiter);
      } else {
        new Wait(waiter).run((int) Math.min(most / 1_000_000 + 1, Integer.MAX_VALUE));
      }
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      throw ProgressMonitor.interrupted();
    } catch (ClosedChannelException ended) {
      // Unless one of these throws, the tracker gave up its queue and scans from now on.
      tracker.requireOpen();
      ProgressMonitor.checkInterrupt();
    }
  }

  @Override
  public void close() throws IOException {
    if (waiter != null) {
      tracker.waiters.remove(waiter);
      waiter.close();
    }
  }

  /** A channel, because that is the JDK's only public way to be told of an interrupt. */
  private static final class Wait extends AbstractInterruptibleChannel {
    private final EventQueue.Waiter waiter;

    Wait(EventQueue.Waiter waiter) {
      this.waiter = waiter;
    }

    void run(int millis) throws IOException {
      try {
        begin();
        waiter.await(millis);
      } finally {
        end(true);
      }
    }

    @Override
    protected void implCloseChannel() {
      waiter.wake();
    }
  }
}
