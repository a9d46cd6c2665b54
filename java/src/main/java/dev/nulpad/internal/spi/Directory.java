package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Timespec;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * The single calls in one open directory, from which trees are copied, synced and deleted. A name
 * is that of one entry, and no link at it is followed. Each reference is used by one thread at a
 * time. Failures name no path of the user's, and must pass {@code ErrnoTable.forUser}.
 */
public interface Directory extends Reopenable<Directory, String> {
  /** A directory's entries. */
  interface Listing {
    int size();

    String name(int index);

    /** One of the {@code FileKinds}, which may be {@code UNKNOWN}. */
    int kind(int index);
  }

  /**
   * Opens a directory to work in it. If its mode forbids that, its owner is given {@code rwx}
   * first. A mount point gives {@code EBUSY}, unless it {@code isTop} of the work.
   */
  Directory enter(String name, boolean isTop) throws IOException;

  Listing list() throws IOException;

  /** The directory's own. */
  Attributes attributes() throws IOException;

  void chmod(int mode) throws IOException;

  void flush() throws IOException;

  /** Null if the name is free. */
  @Nullable Attributes stat(String name) throws IOException;

  String readlink(String name) throws IOException;

  /** Cheaper than {@link #readlink}, for a sync may ask this of 100,000 links. */
  boolean isLinkTo(String name, String target) throws IOException;

  InputStream read(String name) throws IOException;

  /** Reads a file by its path from the working directory, following links. */
  InputStream readSource(String path) throws IOException;

  /** Whether the entry is a hard link to {@code path}. Each comes with its attributes. */
  default boolean isSameFile(String name, Attributes found, String path, Attributes other)
      throws IOException {
    return found.hasInodeOf(other) && found.isUnchangedIn(other);
  }

  void setTimes(String name, Timespec modified, Timespec accessed) throws IOException;

  void remove(String name, boolean asDirectory) throws IOException;

  /** {@code how} is one of {@link RenameModes}. */
  void rename(String from, String to, int how) throws IOException;

  // These make an entry, and leave none if they fail. A name that is taken gives EEXIST, unless the
  // flags have REPLACE: the old entry then goes only once the new one is complete.

  void mkdir(String name) throws IOException;

  /** Makes the directory that is to be the copy of {@code original}. */
  void mkdirLike(Directory original, String name, int mode, CopyFlags flags) throws IOException;

  void symlink(String target, String name) throws IOException;

  /** {@code existing} is a path from the working directory. */
  void link(String existing, String name) throws IOException;

  void write(String name, byte[] contents) throws IOException;

  /**
   * Copies an entry that is not a directory. {@code ESTALE} if it has become, or stopped being, a
   * regular file.
   *
   * @param source the directory that {@code from} is in, or null for the working directory
   * @param checkCancelled is run now and then, and may throw
   */
  void copy(
      @Nullable Directory source,
      String from,
      int kind,
      String name,
      CopyFlags flags,
      Runnable checkCancelled)
      throws IOException;

  /** Must be called, on any one reference, once no more entries will be made here. */
  default void endWriting() throws IOException {}

  /**
   * Takes the owner, mode, extended attributes and modification time of {@code original}.
   *
   * @param oldMode the mode before the copy began, or -1 if the copy made this directory
   */
  void takeAttributes(Directory original, Timespec accessed, int oldMode) throws IOException;
}
