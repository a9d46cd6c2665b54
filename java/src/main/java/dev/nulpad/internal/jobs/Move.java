package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EBUSY;
import static dev.nulpad.internal.error.SystemError.EEXIST;
import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.ENOSYS;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;
import static dev.nulpad.internal.error.SystemError.EXDEV;

import dev.nulpad.internal.aliases.PathTracer;
import dev.nulpad.internal.aliases.Region;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.RenameModes;
import dev.nulpad.internal.spi.ScanRequest;
import java.io.IOException;

/** {@code move}: a rename where that is possible, and otherwise a {@link FarMove}. */
public final class Move {
  private Move() {}

  public static void run(Job job, String from, String to, CopyFlags flags) throws IOException {
    if (flags.has(CopyFlags.ATOMIC)) {
      atomically(job, from, to);
      return;
    }
    boolean replaces = flags.has(CopyFlags.REPLACE);
    String source = PathSplitter.trimmed(from);
    String target = PathSplitter.trimmed(to);
    Endpoints ends = new Endpoints(job, from, to, source, false);
    if (ends.areSameFile()) {
      return;
    } else if (ends.existing != null && !replaces) {
      throw ends.failure(EEXIST);
    } else if (PathSplitter.endsInDotsOrRoot(source) || PathSplitter.endsInDotsOrRoot(target)) {
      throw ends.failure(EBUSY);
    }
    ends.refuseLinkOverItsTarget();
    if (ends.replacesFileWithTree() && !ends.existing.isSymlink()) {
      Region tree = ends.refuseDirectoryIntoItself();
      new MergeCheck(job, ends, ends.scanSource(ScanRequest.of(0))).run(tree);
    }
    try {
      rename(job, how -> job.paths.rename(source, job.paths, target, how), ends, replaces);
    } catch (IOException failure) {
      if (!job.is(failure, EXDEV)) {
        throw ends.withOwnPaths(failure);
      }
      FarMove.run(job, ends, replaces);
    }
  }

  /** Every failure but our own refusal is left to the rename to report. */
  private static void atomically(Job job, String from, String to) throws IOException {
    job.checkSpelling(from, to);
    Attributes source = job.lookups.stat(from, false);
    if (source != null && source.isSymlink() && job.lookups.stat(to, false) != null) {
      PathTracer.Node link = job.aliases.tracer.locate(from, false);
      PathTracer.Node victim = job.aliases.tracer.locate(to, false);
      if (!job.aliases.isSameFile(link, victim) && job.aliases.leadsTo(link, victim)) {
        throw job.refusal(EINVAL, from, Job.LINK_OVER_TARGET);
      }
    }
    job.paths.rename(from, job.paths, to, RenameModes.REPLACE);
  }

  /** A rename to the destination, in one of the {@link RenameModes}. */
  interface Rename {
    void run(int how) throws IOException;
  }

  static void rename(Job job, Rename rename, Endpoints ends, boolean replaces) throws IOException {
    try {
      rename.run(replaces ? RenameModes.ANY_KIND : RenameModes.NO_REPLACE);
    } catch (IOException failure) {
      if (replaces || !job.is(failure, EINVAL, ENOTSUP, ENOSYS)) {
        throw failure;
      } else if (job.paths.stat(PathSplitter.trimmed(ends.to), false, true) != null) {
        throw ends.failure(EEXIST);
      }
      // This file system has no RENAME_NOREPLACE, so check and then rename, as Files.move does.
      rename.run(RenameModes.REPLACE);
    }
  }
}
