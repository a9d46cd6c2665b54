package dev.nulpad.internal.tree;

import dev.nulpad.internal.base.ProgressMonitor;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;

/**
 * The threads of one bulk call, which starts on the calling thread. A worker that has run for 1 ms
 * splits its job and starts a thread for one half. That goes on until each core has a thread, and
 * further only while entries are slow, as on a network file system. Only the calling thread runs
 * the progress callback. The calls that run in Rust have pool/worker.rs.
 *
 * @param <J> the type of the jobs, each of which is closed when it is done or dropped
 */
public final class WorkerPool<J extends Closeable> {
  private static final int MOST_THREADS = 64;
  private static final int THREADS_WHILE_WAITING = 32;
  private static final long WORK_NANOS_PER_THREAD = 1_000_000;

  /** No entry in a cache takes this long, once the code is compiled. */
  private static final long SLOW_ENTRY_NANOS = 400_000;

  private static final int SLOW_ENTRIES_PER_THREAD = 3;
  private static final int ENTRIES_PER_REPORT = 64;
  private static final int IDLE_MILLIS_PER_REPORT = 2;

  private final Work<J> work;
  private final BulkContext context;
  private final int cores = Runtime.getRuntime().availableProcessors();
  private final Deque<J> queue = new ArrayDeque<>();
  private final Deque<Thread> helpers = new ArrayDeque<>();
  private int idle;
  private volatile int mostThreads;
  private volatile int threads = 1;
  private volatile boolean needsJobs;

  /** The first reason to stop. */
  private volatile Throwable stop;

  public interface Work<J extends Closeable> {
    void run(J job, WorkerPool<J>.Worker worker) throws IOException;
  }

  /** How a call may run. A {@code limit} of 0 is none. */
  public record BulkContext(int limit, ProgressMonitor monitor, AtomicLong entriesDone) {
    public BulkContext(int limit, ProgressMonitor monitor) {
      this(limit, monitor, new AtomicLong());
    }

    /** Reports progress and checks for an interrupt, during work outside a pool. */
    public void ask() throws InterruptedIOException {
      monitor.ask(entriesDone.get());
    }

    public BulkContext singleThreaded() {
      return new BulkContext(1, monitor, entriesDone);
    }
  }

  /** Ends a job because the call is over. It is no failure of an entry. */
  private static final class Stopped extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private WorkerPool(BulkContext context, Work<J> work) {
    this.context = context;
    this.work = work;
    int wanted = context.limit > 0 ? context.limit : Math.max(cores, THREADS_WHILE_WAITING);
    mostThreads = Math.min(Math.min(wanted, MOST_THREADS), DescriptorBudget.mostThreads());
  }

  /** Runs {@code work} on {@code first} and each job split from it, and joins all threads. */
  public static <J extends Closeable> void run(BulkContext context, J first, Work<J> work)
      throws IOException {
    WorkerPool<J> pool = new WorkerPool<>(context, work);
    pool.new Worker(true, 0).runJobs(first);
    pool.finish();
  }

  /**
   * Calls {@code each} with every index below {@code count}. What the progress callback throws
   * comes out unchanged, so the caller must not translate exceptions.
   */
  public static void forEach(BulkContext context, int count, IntConsumer each) throws IOException {
    try {
      run(
          context,
          new Range(0, count),
          (range, worker) -> {
            for (int next = range.start, end = range.end; next < end; ) {
              each.accept(next++);
              worker.entryDone();
              if (worker.wantsSplit() && end - next >= worker.minEntriesToSplit()) {
                int middle = (next + end) >>> 1;
                worker.submit(new Range(middle, end));
                end = middle;
              }
            }
          });
    } catch (InterruptedIOException stopped) {
      ProgressMonitor.rethrowIfFromCallback(stopped);
      throw stopped;
    }
  }

  private record Range(int start, int end) implements Closeable {
    @Override
    public void close() {}
  }

  private void finish() throws IOException {
    boolean wasInterrupted = false;
    for (Thread helper; (helper = nextHelper()) != null; ) {
      while (helper.isAlive()) {
        try {
          helper.join();
        } catch (InterruptedException again) {
          wasInterrupted = true;
        }
      }
    }
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
    for (J dropped : queue) {
      try {
        dropped.close();
      } catch (IOException failure) {
        halt(failure);
      }
    }
    if (context.monitor.hasCallbackThrown()) {
      // Throws, also if a helper failed first.
      context.ask();
    }
    if (stop instanceof IOException failure) {
      throw failure;
    } else if (stop instanceof RuntimeException failure) {
      throw failure;
    } else if (stop != null) {
      throw (Error) stop;
    }
  }

  private synchronized Thread nextHelper() {
    return helpers.poll();
  }

  private synchronized void halt(Throwable reason) {
    stop = stop == null ? reason : stop;
    notifyAll();
  }

  /** On a slow file system, one slow entry is then enough for the new worker to start another. */
  private void startWorker(int slowInARow) {
    try {
      Thread helper =
          new Thread(
              null, () -> new Worker(false, slowInARow).runJobs(null), "nulpad-helper", 0, false);
      helper.setDaemon(true);
      helpers.add(helper);
      helper.start();
      threads++;
    } catch (OutOfMemoryError | SecurityException noThread) {
      // The threads that are running can do all of the work.
      mostThreads = threads;
    }
  }

  private void updateDemand() {
    needsJobs = threads > 1 && queue.size() <= idle;
  }

  /** One thread's part in the call. */
  public final class Worker {
    private final boolean isCaller;
    private long lastEntry = System.nanoTime();
    private long lastStart = lastEntry;
    private int slowInARow;
    private int unreported;

    private Worker(boolean isCaller, int slowInARow) {
      this.slowInARow = slowInARow;
      this.isCaller = isCaller;
    }

    /** Counts one entry, and throws if the call is over. */
    public void entryDone() {
      long now = System.nanoTime();
      slowInARow = now - lastEntry > SLOW_ENTRY_NANOS ? slowInARow + 1 : 0;
      lastEntry = now;
      if (++unreported == ENTRIES_PER_REPORT || slowInARow > 0) {
        report();
      }
      if (stop != null) {
        throw new Stopped();
      }
    }

    /** The same in the middle of a long entry, which is not counted. */
    public void checkCancelled() {
      report();
      if (stop != null) {
        throw new Stopped();
      }
    }

    public boolean wantsSplit() {
      return needsJobs || mayStartWorker();
    }

    private boolean mayStartWorker() {
      return threads < mostThreads
          && lastEntry - lastStart >= WORK_NANOS_PER_THREAD
          && (threads < cores || slowInARow >= SLOW_ENTRIES_PER_THREAD);
    }

    public boolean isSlow() {
      return slowInARow > 0;
    }

    public int minEntriesToSplit() {
      return isSlow() ? 2 : 16;
    }

    public void submit(J job) {
      synchronized (WorkerPool.this) {
        queue.push(job);
        if (mayStartWorker() && queue.size() > idle) {
          startWorker(slowInARow);
        }
        lastStart = mayStartWorker() || !needsJobs ? lastEntry : lastStart;
        updateDemand();
        WorkerPool.this.notify();
      }
    }

    private void report() {
      long done = context.entriesDone.addAndGet(unreported);
      unreported = 0;
      if (isCaller) {
        long start = System.nanoTime();
        try {
          context.monitor.ask(done);
        } catch (InterruptedIOException stopped) {
          halt(stopped);
        }
        // The callback's time says nothing about the file system.
        long pause = System.nanoTime() - start;
        lastEntry += pause;
        lastStart += pause;
      }
    }

    /** Null once every thread is idle, or the call is over. */
    private J findJob() {
      synchronized (WorkerPool.this) {
        idle++;
      }
      while (true) {
        synchronized (WorkerPool.this) {
          J job = stop == null ? queue.poll() : null;
          idle -= job == null ? 0 : 1;
          updateDemand();
          if (job != null) {
            lastEntry = System.nanoTime();
            return job;
          } else if (idle == threads || stop != null) {
            WorkerPool.this.notifyAll();
            return null;
          }
          try {
            WorkerPool.this.wait(isCaller ? IDLE_MILLIS_PER_REPORT : 0);
          } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            halt(ProgressMonitor.interrupted());
          }
        }
        report();
      }
    }

    private void runJobs(J first) {
      try {
        for (J next = first == null ? findJob() : first; next != null; next = findJob()) {
          try (J job = next) {
            work.run(job, this);
          }
        }
      } catch (IOException | RuntimeException | Error failure) {
        halt(failure);
      }
    }
  }
}
