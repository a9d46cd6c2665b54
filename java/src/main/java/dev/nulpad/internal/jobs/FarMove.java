package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.edit.Fingerprints;
import dev.nulpad.internal.edit.ScannedTree;
import dev.nulpad.internal.edit.SourceRemoval;
import dev.nulpad.internal.edit.TreeCopy;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.ScanRequest;
import java.io.IOException;

/**
 * A move to another file system. The copy is made and flushed under a temporary name, and renamed.
 * Only then is the source removed, so at every moment one of the two names has a complete copy.
 */
final class FarMove {

  private static final CopyFlags FLAGS =
      new CopyFlags(
          CopyFlags.ATTRIBUTES | CopyFlags.NO_FOLLOW | CopyFlags.KEEP_MODES | CopyFlags.FLUSH);
  private static final ScanRequest WHOLE =
      ScanRequest.of(ScanRequest.ATTRIBUTES | ScanRequest.SORTED);

  private final Job job;
  private final Endpoints ends;
  private final String source;
  private final String target;

  private FarMove(Job job, Endpoints ends) {
    this.job = job;
    this.ends = ends;
    source = PathSplitter.trimmed(ends.from);
    target = PathSplitter.trimmed(ends.to);
  }

  static void run(Job job, Endpoints ends, boolean replaces) throws IOException {
    new FarMove(job, ends).run(replaces);
  }

  private void run(boolean replaces) throws IOException {
    if (ends.existing != null
        && ends.existing.isDirectory()
        && !withOwnPaths(() -> job.paths.readdir(target, (name, kind) -> name)).isEmpty()) {
      throw ends.failure(ENOTEMPTY);
    } else if (ends.source.isDirectory()) {
      ends.refuseDirectoryIntoItself();
    }
    long started = RacyRule.now();
    ScannedTree tree =
        ends.source.isDirectory() ? ends.scanSource(WHOLE) : ScannedTree.of(ends.source, job.codec);
    Fingerprints fingerprints =
        new Fingerprints(job.quietEdit(), tree, started, job.aliases.mounts());
    try (Directory sourceParent = ends.openParent(source);
        Directory targetParent = ends.openParent(target)) {
      try (Temporary copy = new Temporary(job, ends, targetParent)) {
        new TreeCopy(job.edit(), tree, FLAGS, fingerprints)
            .run(ends.from, ends.to, targetParent, copy.name);
        job.count(tree.size());
        refuseIfChanged(tree);
        // Two ways to one directory can look like two file systems, as through a FUSE mirror.
        if (mayHaveOneName() && withOwnPaths(() -> sourceParent.stat(copy.name)) != null) {
          return;
        }
        copy.putInPlace(replaces);
      }
      flush(targetParent);
      new SourceRemoval(job.edit(), tree, fingerprints, ends.from).run(sourceParent, ends.to);
    }
  }

  private void refuseIfChanged(ScannedTree tree) throws IOException {
    if (ends.source.isDirectory() && !tree.isUnchangedIn(ends.scanSource(WHOLE))
        || !ends.source.isUnchangedIn(withOwnPaths(() -> job.paths.stat(source, false, false)))) {
      throw job.refusal(ESTALE, ends.from, "the source changed, and nothing was moved");
    }
  }

  private boolean mayHaveOneName() {
    String one = PathSplitter.name(source);
    String other = PathSplitter.name(target);
    return one.equals(other)
        || ends.existing != null
            && ends.existing.hasVersionOf(ends.source)
            && PathSplitter.folded(one).equals(PathSplitter.folded(other));
  }

  private void flush(Directory parent) throws IOException {
    try {
      job.quietEdit().flush(parent);
    } catch (IOException failure) {
      throw ends.withOwnPaths(failure);
    }
  }

  private interface Step<T> {
    T run() throws IOException;
  }

  private <T> T withOwnPaths(Step<T> step) throws IOException {
    try {
      return step.run();
    } catch (IOException failure) {
      throw ends.withOwnPaths(failure);
    }
  }
}
