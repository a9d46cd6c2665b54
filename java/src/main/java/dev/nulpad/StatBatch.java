package dev.nulpad;

import dev.nulpad.internal.choice.BackendChoice;
import dev.nulpad.internal.model.AttributeTable;

/**
 * The results of {@link NativeFiles#statAll}, in the order of the paths. For each, exactly one of
 * {@link #stat} and {@link #error} is null.
 */
public final class StatBatch extends StatTable {
  private final int size;

  StatBatch(AttributeTable table) {
    super(table);
    size = table.size();
  }

  /** Returns the number of paths. */
  @Override
  public int size() {
    return size;
  }

  /** Returns why a path's call failed, or null if it did not. */
  public Errno error(int index) {
    int code = errno(index);
    return code == 0 ? null : Errno.valueOf(BackendChoice.engine().errnos().error(code).name());
  }
}
