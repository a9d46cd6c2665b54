package dev.nulpad.support;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/**
 * A thread whose file calls are each held until a listener has seen them: see {@code faults.c}.
 * Unlike {@link Faults}, it also reaches the calls that the JDK makes. The thread never ends.
 */
public final class Steps {
  /** What a system call does. */
  public enum Kind {
    READS,
    CHANGES,
    TAKES_SPACE,
    REMOVES
  }

  /** Runs on another thread, just before each call is made. */
  public interface Listener {
    /** Returns the error number that the call is to fail with, or 0. */
    int before(Kind kind) throws Exception;
  }

  private static final Listener IDLE = kind -> 0;

  private final ExecutorService thread = Executors.newSingleThreadExecutor(Steps::daemon);
  private volatile Listener listener = IDLE;
  private volatile Throwable broken;

  /** {@code setUp} runs first on the thread, and must return 0. */
  public Steps(Callable<Integer> setUp) throws Exception {
    Probe.uid();
    assertEquals(0, thread.submit(setUp).get());
    int calls = thread.submit(Steps::listen).get();
    assertTrue(calls >= 0, "needs seccomp's notifications, which Linux has from 5.5");
    daemon(() -> serve(calls)).start();
  }

  public <T> T run(Listener meanwhile, Callable<T> task) throws Exception {
    listener = meanwhile;
    try {
      // The limit only keeps a broken call from hanging.
      T result = thread.submit(task).get(5, TimeUnit.MINUTES);
      if (broken != null) {
        throw new IllegalStateException("the listener failed", broken);
      }
      return result;
    } finally {
      listener = IDLE;
    }
  }

  private void serve(int calls) {
    while (true) {
      Kind kind = Kind.values()[awaitCall(calls)];
      int error = 0;
      try {
        error = listener.before(kind);
      } catch (Exception | AssertionError failure) {
        broken = failure;
      }
      answer(calls, error);
    }
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    return thread;
  }

  private static native int listen();

  private static native int awaitCall(int calls);

  private static native void answer(int calls, int error);
}
