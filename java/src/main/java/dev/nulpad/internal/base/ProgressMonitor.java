package dev.nulpad.internal.base;

import java.io.InterruptedIOException;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/** Runs a bulk call's progress callback and checks for an interrupt, on the calling thread. */
public final class ProgressMonitor implements LongPredicate {
  private final LongConsumer progress;

  /** What the callback threw, or null. It can be a checked exception, as from Kotlin. */
  private Throwable thrown;

  /**
   * Ends a call whose callback threw. A back end treats it as an interrupt, so it cannot mistake
   * the callback's {@code IOException} for a file's. {@link #rethrowIfFromCallback} unwraps it.
   */
  private static final class CallbackThrew extends InterruptedIOException {
    private static final long serialVersionUID = 1;

    CallbackThrew(Throwable thrown) {
      initCause(thrown);
    }
  }

  private ProgressMonitor(LongConsumer progress) {
    this.progress = progress;
  }

  /** Throws before any work is done if the thread is interrupted. {@code progress} may be null. */
  public static ProgressMonitor start(LongConsumer progress) throws InterruptedIOException {
    checkInterrupt();
    return new ProgressMonitor(progress);
  }

  public static void checkInterrupt() throws InterruptedIOException {
    if (Thread.currentThread().isInterrupted()) {
      throw interrupted();
    }
  }

  public static InterruptedIOException interrupted() {
    return new InterruptedIOException("The calling thread was interrupted");
  }

  /** Throws what the callback threw, if that is why {@link #ask} threw {@code failure}. */
  public static void rethrowIfFromCallback(Throwable failure) {
    if (failure instanceof CallbackThrew) {
      ProgressMonitor.<RuntimeException>rethrow(failure.getCause());
    }
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void rethrow(Throwable thrown) throws T {
    throw (T) thrown;
  }

  public boolean hasCallbackThrown() {
    return thrown != null;
  }

  /** For Java code. Throws if the call must end. A callback that has thrown is not run again. */
  public void ask(long entriesDone) throws InterruptedIOException {
    try {
      if (thrown == null && test(entriesDone)) {
        return;
      }
    } catch (Throwable any) {
      thrown = any;
    }
    throw thrown == null ? interrupted() : new CallbackThrew(thrown);
  }

  /** For native code, which ends the call on an exception and leaves that pending. */
  @Override
  public boolean test(long entriesDone) {
    if (progress != null) {
      try {
        progress.accept(entriesDone);
      } catch (Throwable any) {
        thrown = any;
        throw any;
      }
    }
    return !Thread.currentThread().isInterrupted();
  }
}
