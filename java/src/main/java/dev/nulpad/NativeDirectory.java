package dev.nulpad;

import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.spi.RenameModes;
import java.io.Closeable;
import java.io.IOException;

/**
 * An open directory. Relative paths start here, even if it is renamed meanwhile. It is no sandbox:
 * absolute paths, {@code ..} and links lead out of it.
 *
 * <pre>{@code
 * try (NativeDirectory out = files.openDirectory("deep/down/out")) {
 *   out.write("stamp", bytes);
 *   List<DirEntry> entries = out.readdir(".");
 * }
 * }</pre>
 *
 * <p>Thread-safe. A call after {@link #close} throws {@link
 * java.nio.channels.ClosedChannelException}. A call that is running meanwhile finishes on this
 * directory, with its effect, and then throws {@link java.nio.channels.AsynchronousCloseException}.
 */
public final class NativeDirectory extends PathCalls implements Closeable {
  private final PathOps open;

  NativeDirectory(Encoding encoding, PathOps open) {
    super(encoding);
    this.open = open;
  }

  @Override
  PathOps ops() {
    return open;
  }

  /**
   * As {@link #rename}, with {@code to} relative to another directory.
   *
   * @throws IllegalArgumentException if the two directories have different encodings
   */
  public void renameInto(String from, NativeDirectory destination, String to) throws IOException {
    if (destination.encoding() != encoding()) {
      throw new IllegalArgumentException("The directories have different encodings");
    }
    open.rename(path(from), destination.open, path(to), RenameModes.REPLACE);
  }

  /** Returns whether {@link #close} has not been called. */
  public boolean isOpen() {
    return open.isOpen();
  }

  /** Closes the directory, without waiting for running calls. Closing again does nothing. */
  @Override
  public void close() throws IOException {
    open.close();
  }
}
