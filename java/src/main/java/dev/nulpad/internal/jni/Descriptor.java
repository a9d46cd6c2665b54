package dev.nulpad.internal.jni;

import dev.nulpad.internal.base.ResourceProbe;
import dev.nulpad.internal.error.ErrorContext;
import java.io.IOException;
import java.lang.ref.Cleaner;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.ClosedChannelException;

/**
 * An open descriptor that counts its users. The number goes back to the system only when it is
 * closed and the last user has left, so a call can never reach a file that got the number later.
 */
final class Descriptor {
  private static Cleaner cleaner;

  private final Number number = new Number();
  private final Cleaner.Cleanable cleanable = register(this, number);
  private final String path;
  private int users;
  private boolean isClosed;

  /** A native call on the descriptor, with up to two operands. */
  interface Call {
    long call(int descriptor, long first, long second) throws IOException;
  }

  /** Closes the descriptor, once: when the last user leaves, or when it was forgotten. */
  private static final class Number implements Runnable {
    volatile int value = -1;

    /** If the stack is too full to enter the native method, the number stays for another try. */
    synchronized long close() {
      long status = value < 0 ? 0 : Native.close(value);
      value = -1;
      return status;
    }

    @Override
    public void run() {
      close();
    }
  }

  /** Made before the file is opened, so that running out of heap cannot leak it. */
  Descriptor(String path) {
    this.path = path;
  }

  /** Null while no thread can be started for the cleaner. The next handle tries again. */
  private static Cleaner.Cleanable register(Descriptor owner, Number number) {
    synchronized (Descriptor.class) {
      if (cleaner == null) {
        ResourceProbe.requireStack();
        try {
          cleaner = Cleaner.create();
        } catch (OutOfMemoryError noThread) {
          return null;
        }
      }
    }
    return cleaner.register(owner, number);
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

  synchronized boolean isOpen() {
    return !isClosed;
  }

  /** The count goes down without a method call, which an overflowing stack could prevent. */
  long use(Call call, long first, long second) throws IOException {
    synchronized (this) {
      if (isClosed) {
        throw new ClosedChannelException();
      }
      users++;
    }
    try {
      return call.call(number.value, first, second);
    } finally {
      boolean wasClosed;
      boolean isLast;
      synchronized (this) {
        wasClosed = isClosed;
        isLast = --users == 0;
      }
      if (wasClosed) {
        if (isLast) {
          release();
        }
        throw new AsynchronousCloseException();
      }
    }
  }

  void close() throws IOException {
    synchronized (this) {
      isClosed = true;
      if (users > 0) {
        return;
      }
    }
    Failures.check(release(), ErrorContext.FILE, path, null);
  }

  private long release() {
    long status = number.close();
    if (cleanable != null) {
      cleanable.clean();
    }
    return status;
  }
}
