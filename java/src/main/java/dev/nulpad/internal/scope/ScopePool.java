package dev.nulpad.internal.scope;

import dev.nulpad.internal.spi.Engine;

/**
 * Keeps a bounded amount of memory for scopes: one {@link ScopeMemory} in each {@link ThreadSlot},
 * and a shared table for nested scopes and for threads without a slot. When all of those are in
 * use, a scope gets memory that it frees when it closes.
 *
 * <p>The pool keeps referring to what it has handed out. So the collector never frees the memory of
 * an open scope, which native code may be using.
 */
final class ScopePool {
  /** Read without a lock. An entry's flag is final, and publishes the rest of it. */
  private static ScopeMemory[] shared;

  private ScopePool() {}

  /** Empty memory for the current thread, until it calls {@link ScopeMemory#release}. */
  static ScopeMemory take(ThreadSlot slot, Engine engine) {
    ScopeMemory own = takeOwn(slot);
    return own != null ? own : takeOther(slot, engine);
  }

  /** Null if the thread has no slot, or no memory to spare in it. */
  static ScopeMemory takeOwn(ThreadSlot slot) {
    ScopeMemory own = slot == null ? null : slot.scopeMemory;
    return own != null && own.busy.takeAsOwner() ? own : null;
  }

  static ScopeMemory takeOther(ThreadSlot slot, Engine engine) {
    if (slot != null && slot.scopeMemory == null) {
      slot.scopeMemory = new ScopeMemory(engine.encoder(), true);
      return takeOwn(slot);
    }
    int first = ThreadSlot.indexOf(Thread.currentThread());
    for (int step = 0; step < ThreadSlot.COUNT; step++) {
      int index = (first + step) & (ThreadSlot.COUNT - 1);
      ScopeMemory[] table = shared;
      ScopeMemory memory = table == null ? null : table[index];
      memory = memory == null ? fill(index, engine) : memory;
      if (memory.busy.take()) {
        return memory;
      }
    }
    return new ScopeMemory(engine.encoder(), false);
  }

  private static synchronized ScopeMemory fill(int index, Engine engine) {
    shared = shared == null ? new ScopeMemory[ThreadSlot.COUNT] : shared;
    if (shared[index] == null) {
      shared[index] = new ScopeMemory(engine.encoder(), true);
    }
    return shared[index];
  }
}
