package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;

import dev.nulpad.internal.aliases.PathText;
import dev.nulpad.internal.edit.TreeDeletion;
import dev.nulpad.internal.text.Names;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** A free name beside the destination. Closing deletes what was made under it. */
final class Temporary implements Closeable {
  private static final int MOST_TRIES = 100;

  private final Job job;
  private final Endpoints ends;
  private final String target;
  final String name;
  final String path;

  /** False once it is renamed into place, or if another process took the name first. */
  boolean needsDeleting = true;

  Temporary(Job job, Endpoints ends, String... reserved) throws IOException {
    this.job = job;
    this.ends = ends;
    target = PathText.trimmed(ends.to);
    name = freeName(List.of(reserved));
    path = PathText.directory(target) + name;
  }

  private String freeName(List<String> reserved) throws IOException {
    boolean mustBeShort = false;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
      String candidate = mustBeShort ? shortName() : Names.temporary();
      try {
        if (job.paths.stat(PathText.directory(target) + candidate, false, true) == null
            && !candidate.equalsIgnoreCase(PathText.name(target))
            && !reserved.contains(candidate)) {
          return candidate;
        }
      } catch (IOException failure) {
        if (mustBeShort || !job.is(failure, ENAMETOOLONG)) {
          throw ends.withOwnPaths(failure);
        }
        mustBeShort = true;
      }
    }
    throw ends.failure(ENAMETOOLONG);
  }

  /** No longer than the destination's name, for a path that is close to the system's limit. */
  private String shortName() {
    String digits = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    return digits.substring(0, Math.min(digits.length(), PathText.name(target).length()));
  }

  /** The failure of a copy to this name, as if the copy had gone straight to the destination. */
  IOException withFinalPaths(FileSystemException failure) {
    if (failure instanceof FileAlreadyExistsException && path.equals(failure.getFile())) {
      needsDeleting = false;
    }
    String made = failure.getOtherFile();
    if (made == null || !made.startsWith(path)) {
      return failure;
    }
    String below = made.substring(Math.min(path.length() + 1, made.length()));
    return job.withPaths(failure, Names.join(ends.from, below), Names.join(ends.to, below));
  }

  /** Clears the interrupt flag meanwhile, so that an interrupted call still cleans up. */
  @Override
  public void close() throws IOException {
    boolean wasInterrupted = Thread.interrupted();
    try {
      if (needsDeleting) {
        TreeDeletion.run(job.quietEdit(), path, false);
      }
    } finally {
      if (wasInterrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
