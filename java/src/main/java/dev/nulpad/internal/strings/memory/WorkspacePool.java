package dev.nulpad.internal.strings.memory;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * Keeps a bounded number of workspaces: one in each {@link ThreadSlot}, and a shared table for
 * nested use and for threads without a slot. When all of those are in use, a caller gets one that
 * frees its memory on close, because waiting could deadlock.
 *
 * <p>The pool keeps referring to what it has handed out. So the collector never frees the memory of
 * an open scope, which native code may be using.
 */
public final class WorkspacePool {
  private static volatile Workspace[] shared;

  private WorkspacePool() {}

  /** An empty workspace for the current thread alone, until it closes that. */
  public static Workspace take() {
    Thread thread = Thread.currentThread();
    ThreadSlot slot = ThreadSlot.of(thread);
    Workspace own = slot == null ? null : slot.workspace;
    return own != null && own.takeAsOwner() ? own : takeOther(thread, slot);
  }

  private static Workspace takeOther(Thread thread, ThreadSlot slot) {
    if (slot != null && slot.workspace == null) {
      Workspace own = new Workspace(true, null);
      own.takeAsOwner();
      slot.workspace = own;
      return own;
    }
    int first = ThreadSlot.indexOf(thread);
    for (int step = 0; step < ThreadSlot.COUNT; step++) {
      int index = (first + step) & (ThreadSlot.COUNT - 1);
      Workspace[] table = shared;
      Workspace next = table == null || table[index] == null ? fill(index) : table[index];
      if (next.takeShared()) {
        return next;
      }
    }
    return new Workspace(false, null);
  }

  /** Replaces the table, so that its volatile field publishes the new entry. */
  private static synchronized Workspace fill(int index) {
    Workspace[] table = shared == null ? new Workspace[ThreadSlot.COUNT] : shared.clone();
    if (table[index] == null) {
      table[index] = new Workspace(true, new AtomicInteger());
      shared = table;
    }
    return table[index];
  }
}
