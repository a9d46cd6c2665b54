package dev.nulpad.internal.jobs;

import dev.nulpad.internal.edit.TreeDeletion;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.Directory;
import java.io.Closeable;
import java.io.IOException;

/** A random name beside the destination. Closing deletes what is still under it. */
final class Temporary implements Closeable {
  final String name = PathStrings.temporary();

  private final Job job;
  private final Endpoints ends;
  private final Directory parent;
  private boolean isInPlace;

  /** {@code parent} holds the destination. */
  Temporary(Job job, Endpoints ends, Directory parent) {
    this.job = job;
    this.ends = ends;
    this.parent = parent;
  }

  void putInPlace(boolean replaces) throws IOException {
    String target = PathSplitter.name(PathSplitter.trimmed(ends.to));
    try {
      Move.rename(job, how -> parent.rename(name, target, how), ends, replaces);
    } catch (IOException failure) {
      throw ends.withOwnPaths(failure);
    }
    isInPlace = true;
  }

  /** Clears the interrupt flag meanwhile, so that an interrupted call still cleans up. */
  @Override
  public void close() throws IOException {
    boolean wasInterrupted = Thread.interrupted();
    try {
      if (!isInPlace) {
        String path = PathSplitter.directory(PathSplitter.trimmed(ends.to)) + name;
        TreeDeletion.run(job.quietEdit(), parent, name, path, false);
      }
    } finally {
      if (wasInterrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
