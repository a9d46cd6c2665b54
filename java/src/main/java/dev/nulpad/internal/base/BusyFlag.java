package dev.nulpad.internal.base;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * Says whether a pooled object is in use. An {@code AtomicBoolean} would make the first call link a
 * {@code VarHandle}.
 */
@SuppressWarnings("serial")
public final class BusyFlag extends AtomicInteger {
  // These fill a cache line, so that threads on neighbouring flags do not slow each other.
  long p1, p2, p3, p4, p5, p6, p7;

  /** False if the object is in use. */
  public boolean take() {
    return get() == 0 && compareAndSet(0, 1);
  }

  /** The same without an atomic instruction, for an object that no other thread can take. */
  public boolean takeAsOwner() {
    boolean isFree = getPlain() == 0;
    setPlain(1);
    return isFree;
  }

  public void release() {
    lazySet(0);
  }
}
