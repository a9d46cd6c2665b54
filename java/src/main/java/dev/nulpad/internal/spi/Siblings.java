package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.AttributeTable;
import java.io.IOException;

/**
 * One thread's calls on paths that have the same parent, which a back end may keep open. Each takes
 * the whole path, and gives what the single call would.
 */
public interface Siblings extends AutoCloseable {
  /** Puts the attributes, or the errno, into a row. */
  void stat(String path, boolean follow, AttributeTable table, int row);

  /** A failure must pass {@code ErrnoTable.forUser}. */
  void symlink(String target, String link) throws IOException;

  @Override
  default void close() {}
}
