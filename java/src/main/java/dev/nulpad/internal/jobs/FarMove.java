package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.aliases.PathText;
import dev.nulpad.internal.edit.Edit;
import dev.nulpad.internal.edit.Fingerprints;
import dev.nulpad.internal.edit.ScannedTree;
import dev.nulpad.internal.edit.SourceRemoval;
import dev.nulpad.internal.edit.TreeCopy;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Names;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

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

  private ScannedTree tree;
  private Fingerprints fingerprints;

  private FarMove(Job job, Endpoints ends) {
    this.job = job;
    this.ends = ends;
    source = PathText.trimmed(ends.from);
    target = PathText.trimmed(ends.to);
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
    tree =
        ends.source.isDirectory() ? ends.scanSource(WHOLE) : ScannedTree.of(ends.source, job.codec);
    Edit edit = job.quietEdit();
    fingerprints = new Fingerprints(edit, tree, started, job.aliases.mounts());
    try (Directory sourceParent = withOwnPaths(() -> edit.openParent(source));
        Directory targetParent = withOwnPaths(() -> edit.openParent(target))) {
      if (putCopyInPlace(sourceParent, targetParent, replaces)) {
        flush(edit, targetParent);
        new SourceRemoval(job.edit(), tree, fingerprints, ends.from).run(sourceParent, ends.to);
      }
    }
  }

  /** False if source and destination prove to be one name, so that there is nothing to do. */
  private boolean putCopyInPlace(Directory sourceParent, Directory targetParent, boolean replaces)
      throws IOException {
    try (Temporary copy = new Temporary(job, ends)) {
      copyTo(copy, targetParent);
      if (ends.source.isDirectory() && !tree.isUnchangedIn(ends.scanSource(WHOLE))
          || !ends.source.isUnchangedIn(withOwnPaths(() -> job.paths.stat(source, false, false)))) {
        throw job.refusal(ESTALE, ends.from, "the source changed, and nothing was moved");
      }
      // Two ways to one directory can look like two file systems, as through a FUSE mirror.
      if (mayHaveOneName() && withOwnPaths(() -> sourceParent.stat(copy.name)) != null) {
        return false;
      }
      try {
        Move.rename(job, copy.path, target, replaces);
      } catch (IOException failure) {
        throw ends.withOwnPaths(failure);
      }
      copy.needsDeleting = false;
      return true;
    }
  }

  private boolean mayHaveOneName() {
    String one = PathText.name(source);
    String other = PathText.name(target);
    return one.equals(other)
        || ends.existing != null
            && ends.existing.hasVersionOf(ends.source)
            && PathText.folded(one).equals(PathText.folded(other));
  }

  private void flush(Edit edit, Directory parent) throws IOException {
    try {
      edit.flush(parent);
    } catch (IOException failure) {
      throw ends.withOwnPaths(failure);
    }
  }

  private void copyTo(Temporary copy, Directory parent) throws IOException {
    try {
      if (!ends.source.isDirectory()) {
        job.bulk().copyEntry(source, copy.path, FLAGS);
        try {
          fingerprints.take(-1, parent, copy.name, () -> {});
        } catch (IOException failure) {
          throw ends.withOwnPaths(failure);
        }
        return;
      }
      try (Temporary holder = new Temporary(job, ends, copy.name)) {
        new TreeCopy(job.edit(), tree, FLAGS, copyLinkedFiles(holder), fingerprints)
            .run(source, copy.path);
      }
      job.count(tree.size());
    } catch (FileSystemException failure) {
      throw copy.withFinalPaths(failure);
    }
  }

  /**
   * Copies each file that has several names in the tree once, into {@code holder}. Returns for each
   * such name the copy that it is to be a hard link to.
   */
  private Map<Integer, String> copyLinkedFiles(Temporary holder) throws IOException {
    Map<Object, List<Integer>> names = new HashMap<>();
    for (int entry = 0; entry < tree.size(); entry++) {
      Attributes file = tree.kind(entry) == FileKinds.FILE ? tree.status(entry) : null;
      // A file with its directory's inode number is on a file system whose numbers mean nothing.
      if (file != null
          && file.linkCount() > 1
          && file.inode() != tree.status(tree.parent(entry)).inode()) {
        // Inode numbers can repeat, so the size and the change time must agree too.
        Object key =
            List.of(
                file.device(),
                file.inode(),
                file.size(),
                file.changedSeconds(),
                file.changedNanos());
        names.computeIfAbsent(key, absent -> new ArrayList<>()).add(entry);
      }
    }
    names.values().removeIf(entries -> entries.size() == 1);
    holder.needsDeleting =
        !names.isEmpty() && withOwnPaths(() -> job.paths.mkdir(holder.path, 0700));
    if (!holder.needsDeleting) {
      return Map.of();
    }
    Map<Integer, String> copies = new HashMap<>();
    for (List<Integer> entries : names.values()) {
      String below = tree.path(entries.get(0));
      String copy = holder.path + "/" + entries.get(0);
      try {
        job.quietBulk().copyEntry(Names.join(source, below), copy, FLAGS);
        entries.forEach(entry -> copies.put(entry, copy));
      } catch (IOException failure) {
        // If the path is too long for this, copyTree makes a separate file for each name.
        if (!job.is(failure, ENAMETOOLONG)) {
          throw job.withPaths(failure, Names.join(ends.from, below), Names.join(ends.to, below));
        }
      }
    }
    return copies;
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
