package dev.nulpad;

import dev.nulpad.Failures.Subject;
import java.io.IOException;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An open descriptor that counts its users. The number goes back to the system only when it is
 * closed and the last user has left, so a call can never reach a file that got the number later.
 */
final class Descriptor {
  private static final int CLOSED = 1;
  private static final int ONE_USER = 2;

  private static final Cleaner CLEANER = Cleaner.create();

  private final AtomicInteger state = new AtomicInteger();
  private final Number number = new Number();
  private final Cleaner.Cleanable cleanable = CLEANER.register(this, number);
  private final String path;

  /** Closes the descriptor, once: when the last user leaves, or when it was forgotten. */
  private static final class Number implements Runnable {
    volatile int value = -1;
    long closeStatus;

    @Override
    public void run() {
      if (value >= 0) {
        closeStatus = Native.close(value);
      }
    }
  }

  /** Made before the file is opened, so that running out of heap cannot leak it. */
  Descriptor(String path) {
    this.path = path;
  }

  /** Takes the result of a native call that opens, and returns it. */
  long adopt(long status) {
    if (status >= 0) {
      number.value = (int) status;
    }
    return status;
  }

  String path() {
    return path;
  }

  boolean isOpen() {
    return (state.get() & CLOSED) == 0;
  }

  /** Returns the number, which stays this file's until {@link #exit}. */
  int enter() throws ClosedChannelException {
    while (true) {
      int before = state.get();
      if ((before & CLOSED) != 0) {
        throw new ClosedChannelException();
      } else if (state.compareAndSet(before, before + ONE_USER)) {
        return number.value;
      }
    }
  }

  void exit() throws AsynchronousCloseException {
    int after = state.addAndGet(-ONE_USER);
    // Until here the cleaner must not take this for forgotten.
    Reference.reachabilityFence(this);
    if (after == CLOSED) {
      cleanable.clean();
    }
    if ((after & CLOSED) != 0) {
      throw new AsynchronousCloseException();
    }
  }

  void close() throws IOException {
    if (state.getAndUpdate(before -> before | CLOSED) == 0) {
      cleanable.clean();
      Failures.check(number.closeStatus, Subject.FILE, path, null);
    }
  }
}
