package dev.nulpad.internal;

import java.io.InterruptedIOException;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/** What a bulk call asks, on the calling thread, whether to go on. */
public final class Watch implements LongPredicate {
  private final LongConsumer progress;

  private Watch(LongConsumer progress) {
    this.progress = progress;
  }

  /** Throws before any work is done if the thread is interrupted. {@code progress} may be null. */
  public static Watch start(LongConsumer progress) throws InterruptedIOException {
    checkInterrupt();
    return new Watch(progress);
  }

  public static void checkInterrupt() throws InterruptedIOException {
    if (Thread.currentThread().isInterrupted()) {
      throw interrupted();
    }
  }

  public static InterruptedIOException interrupted() {
    return new InterruptedIOException("The calling thread was interrupted");
  }

  /** An exception also ends the call. */
  @Override
  public boolean test(long entriesDone) {
    if (progress != null) {
      progress.accept(entriesDone);
    }
    return !Thread.currentThread().isInterrupted();
  }
}
