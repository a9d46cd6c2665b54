package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.Attributes;
import java.io.Closeable;
import java.io.IOException;

/**
 * An open directory that can be closed on the way down a tree, and found again on the way up.
 *
 * @param <D> the type itself
 * @param <N> the type of its entries' names
 */
public interface Reopenable<D, N> extends Closeable {
  /** Adds a reference. The directory stays open until each reference is closed. */
  D hold();

  /** Opens an entry that is a directory. */
  D child(N name, boolean follow) throws IOException;

  D parent() throws IOException;

  /** The directory's own device, inode and times. */
  Attributes identity() throws IOException;

  /** Whether it is known to be still at the path by which it was reached. */
  boolean isAtPath();
}
