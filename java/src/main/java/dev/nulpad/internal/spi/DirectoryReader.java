package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.Attributes;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * The single calls in one open directory, from which trees are scanned. It is to reading what
 * {@link Directory} is to writing, with the same rules for threads and failures. An entry is named
 * by its index in a listing, so that a plain scan makes no string for it.
 */
public interface DirectoryReader extends Reopenable<DirectoryReader> {
  /** A directory is listed once. */
  Listing list() throws IOException;

  /**
   * The next entries, of which there are {@code fewest} or more unless they are the last. Null if
   * this back end lists only whole directories.
   */
  default @Nullable Listing listMore(int fewest) throws IOException {
    return null;
  }

  /**
   * Opens an entry that was seen to be a directory, or a link to one.
   *
   * @param mayBeUnreadable whether one that can only be searched will do
   */
  DirectoryReader enter(
      Listing entries, int index, boolean follow, boolean isLink, boolean mayBeUnreadable)
      throws IOException;

  /** An entry's own. Unless they must be {@code current}, they may be as old as the listing. */
  Attributes stat(Listing entries, int index, boolean current) throws IOException;

  /** Those of what a link leads to. */
  Attributes statTarget(Listing entries, int index) throws IOException;

  /** For an entry whose kind the listing lacks. */
  default int kind(Listing entries, int index) throws IOException {
    return stat(entries, index, false).kind();
  }

  /** One of the {@code FileKinds}, for a path from this directory. */
  int kind(String path, boolean follow) throws IOException;

  /** Follows no link. */
  InputStream read(String name) throws IOException;

  /** False where listing a directory costs no more than looking up a few names. */
  default boolean looksUpNames() {
    return true;
  }

  /** After {@link #kind} has failed, whether it is known all the same that no entry is one. */
  default boolean lacksSubdirectories(IOException failure) {
    return false;
  }
}
