package dev.nulpad;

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
  NativeDirectory(Encoding encoding, Descriptor descriptor) {
    super(encoding, descriptor);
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
    renameWith(from, destination, to, REPLACE);
  }

  /** Returns whether {@link #close} has not been called. */
  public boolean isOpen() {
    return anchor.isOpen();
  }

  /** Closes the directory, without waiting for running calls. Closing again does nothing. */
  @Override
  public void close() throws IOException {
    anchor.close();
  }
}
