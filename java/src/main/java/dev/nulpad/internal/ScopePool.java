package dev.nulpad.internal;

import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Keeps a bounded amount of memory from closed scopes for the next ones.
 *
 * <p>The pool forgets what it hands out, so the open scope holds the only reference. That is why
 * scopes may close in any order, and why the collector frees one that is never closed.
 */
final class ScopePool {
  /** For nested scopes and for threads without a slot. Not set by a class initialiser. */
  private static volatile AtomicReferenceArray<ScopeMemory> shared;

  private ScopePool() {}

  /** Empty memory for the current thread, whose {@code slot} may be null. */
  static ScopeMemory take(ThreadSlot slot, Engine engine) {
    ScopeMemory idle = takeIdle(slot);
    return idle != null ? idle : takeShared(engine);
  }

  /** Null if the thread has no memory of its own to spare. */
  static ScopeMemory takeIdle(ThreadSlot slot) {
    if (slot == null) {
      return null;
    }
    ScopeMemory memory = slot.idleMemory;
    slot.idleMemory = null;
    return memory;
  }

  static void giveBack(ThreadSlot slot, ScopeMemory memory) {
    memory.reset();
    if (slot != null && slot.idleMemory == null) {
      slot.idleMemory = memory;
    } else {
      share(memory);
    }
  }

  static ScopeMemory takeShared(Engine engine) {
    AtomicReferenceArray<ScopeMemory> pool = shared;
    int first = ThreadSlot.indexOf(Thread.currentThread());
    for (int step = 0; pool != null && step < ThreadSlot.COUNT; step++) {
      int index = (first + step) & (ThreadSlot.COUNT - 1);
      ScopeMemory memory = pool.get(index);
      if (memory != null && pool.compareAndSet(index, memory, null)) {
        return memory;
      }
    }
    return new ScopeMemory(engine.encoder());
  }

  /** Memory that finds no room, or loses a race for it, is left to the collector. */
  private static void share(ScopeMemory memory) {
    AtomicReferenceArray<ScopeMemory> pool = shared;
    if (pool == null) {
      pool = new AtomicReferenceArray<>(ThreadSlot.COUNT);
      shared = pool;
    }
    int first = ThreadSlot.indexOf(Thread.currentThread());
    for (int step = 0; step < ThreadSlot.COUNT; step++) {
      int index = (first + step) & (ThreadSlot.COUNT - 1);
      if (pool.get(index) == null) {
        pool.lazySet(index, memory);
        return;
      }
    }
  }
}
