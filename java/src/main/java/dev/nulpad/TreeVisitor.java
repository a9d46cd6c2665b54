package dev.nulpad;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Receives the entries of {@link NativeFiles#walk}, on the calling thread. */
@FunctionalInterface
public interface TreeVisitor {
  /** What the walk does after an entry. */
  enum Action {
    /** Goes on, into the entry if it is a directory. */
    CONTINUE,
    /** Goes on, but not into the entry. */
    SKIP,
    /** Ends the walk. */
    STOP
  }

  /**
   * Visits one entry. A directory comes directly before all that is below it.
   *
   * @param path relative to the root
   * @param stat null if the walk reads types only
   * @throws IOException to end the walk with that exception
   */
  Action visit(String path, FileType type, @Nullable Stat stat) throws IOException;

  /**
   * Receives what a scan would put in {@link Tree#errors}. If this returns, the walk goes on.
   *
   * @throws IOException to end the walk with that exception; by default, {@code error}
   */
  default void failed(IOException error) throws IOException {
    throw error;
  }
}
