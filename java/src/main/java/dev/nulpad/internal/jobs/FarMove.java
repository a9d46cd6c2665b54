package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOSYS;
import static dev.nulpad.internal.error.SystemError.ENOTEMPTY;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;
import static dev.nulpad.internal.error.SystemError.EPERM;
import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.aliases.PathText;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.text.Refusal;
import java.io.Closeable;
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
  private static final int READ = 4;
  private static final CopyFlags FLAGS =
      new CopyFlags(
          CopyFlags.ATTRIBUTES | CopyFlags.NO_FOLLOW | CopyFlags.KEEP_MODES | CopyFlags.FLUSH);
  private static final ScanRequest WHOLE =
      ScanRequest.of(ScanRequest.ATTRIBUTES | ScanRequest.SORTED);

  private final Job job;
  private final Endpoints ends;
  private final String source;
  private final String target;

  /** Null unless the source is a directory. */
  private SourceTree tree;

  private FarMove(Job job, Endpoints ends) {
    this.job = job;
    this.ends = ends;
    source = PathText.trimmed(ends.from);
    target = PathText.trimmed(ends.to);
  }

  static void run(Job job, Endpoints ends, boolean replaces) throws IOException {
    new FarMove(job, ends).run(replaces);
  }

  @SuppressWarnings("try") // The resource is there only to be closed.
  private void run(boolean replaces) throws IOException {
    if (ends.existing != null
        && ends.existing.isDirectory()
        && !withOwnPaths(() -> job.paths.readdir(target, (name, kind) -> name)).isEmpty()) {
      throw ends.failure(ENOTEMPTY);
    } else if (ends.source.isDirectory()) {
      ends.refuseDirectoryIntoItself();
    }
    // It is held open, because the rename may replace a link that the source's path goes through.
    PathOps sourceParent = openParent(source);
    try (Closeable closes = sourceParent::close) {
      if (putCopyInPlace(sourceParent, replaces)) {
        new SourceRemoval(job, ends, tree).run(sourceParent, PathText.name(source));
      }
    }
  }

  /** False if source and destination prove to be one name, so that there is nothing to do. */
  private boolean putCopyInPlace(PathOps sourceParent, boolean replaces) throws IOException {
    try (Temporary copy = new Temporary(job, ends)) {
      copyTo(copy);
      if (tree != null && !tree.isUnchangedIn(new SourceTree(job, ends, WHOLE))
          || !ends.source.isUnchangedIn(withOwnPaths(() -> job.paths.stat(source, false, false)))) {
        throw job.refusal(ESTALE, ends.from, "the source changed, and nothing was moved");
      }
      // Two ways to one directory can look like two file systems, as through a FUSE mirror.
      if (PathText.name(target).equals(PathText.name(source))
          && withOwnPaths(() -> sourceParent.stat(copy.name, false, true)) != null) {
        return false;
      }
      renameAndFlush(copy, replaces);
      return true;
    }
  }

  @SuppressWarnings("try") // The resource is there only to be closed.
  private void renameAndFlush(Temporary copy, boolean replaces) throws IOException {
    PathOps parent = openParent(target);
    try (Closeable closes = parent::close) {
      boolean canFlush = parent.access(".", READ);
      Move.rename(job, parent, copy.name, PathText.name(target), replaces);
      copy.needsDeleting = false;
      if (canFlush) {
        parent.fsync(".");
      }
    } catch (IOException failure) {
      // Some file systems cannot flush a directory.
      if (copy.needsDeleting || !job.is(failure, EACCES, EPERM, EINVAL, ENOTSUP, ENOSYS)) {
        throw ends.withOwnPaths(failure);
      }
    }
  }

  private void copyTo(Temporary copy) throws IOException {
    try {
      if (!ends.source.isDirectory()) {
        job.bulk().copyEntry(source, copy.path, FLAGS);
        return;
      }
      tree = new SourceTree(job, ends, WHOLE);
      try (Temporary holder = new Temporary(job, ends, copy.name)) {
        Map<Integer, byte[]> copies = copyLinkedFiles(holder);
        job.bulk().copyTree(source, copy.path, tree.pack(copies), tree.accessTimes(), FLAGS);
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
  private Map<Integer, byte[]> copyLinkedFiles(Temporary holder) throws IOException {
    Map<Object, List<Integer>> names = new HashMap<>();
    for (int entry = 0; entry < tree.size(); entry++) {
      Attributes file = tree.kind(entry) == FileKinds.FILE ? tree.status(entry) : null;
      // A file with its directory's inode number is on a file system whose numbers mean nothing.
      if (file != null && file.linkCount() > 1 && file.inode() != directoryOf(entry).inode()) {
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
    Map<Integer, byte[]> copies = new HashMap<>();
    for (List<Integer> entries : names.values()) {
      String below = tree.entries.path(entries.get(0), job.codec);
      String copy = holder.path + "/" + entries.get(0);
      try {
        job.quietBulk().copyEntry(Names.join(source, below), copy, FLAGS);
        byte[] encoded = job.codec.encode(copy);
        entries.forEach(entry -> copies.put(entry, encoded));
      } catch (Refusal refusal) {
        throw refusal.asInvalidPath();
      } catch (IOException failure) {
        // If the path is too long for this, copyTree makes a separate file for each name.
        if (!job.is(failure, ENAMETOOLONG)) {
          throw job.withPaths(failure, Names.join(ends.from, below), Names.join(ends.to, below));
        }
      }
    }
    return copies;
  }

  private Attributes directoryOf(int entry) {
    return tree.parent(entry) < 0 ? ends.source : tree.status(tree.parent(entry));
  }

  private PathOps openParent(String path) throws IOException {
    String parent = PathText.directory(path);
    return withOwnPaths(() -> job.paths.openForOneThread(parent.isEmpty() ? "." : parent));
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
