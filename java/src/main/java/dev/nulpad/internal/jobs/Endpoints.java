package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.aliases.Aliases;
import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.aliases.Region;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.edit.ScannedTree;
import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.ScanRequest;
import java.io.IOException;
import java.nio.file.FileSystemException;

/** The source and the destination of a copy or a move, and the checks that both calls make. */
final class Endpoints {
  final String from;
  final String to;
  final Attributes source;

  /** What has the destination's name now, or null. */
  final Attributes existing;

  private final Job job;
  private final String sourcePath;
  private final boolean follows;

  /** {@code sourcePath} is {@code from}, with or without its last slashes. */
  Endpoints(Job job, String from, String to, String sourcePath, boolean follows)
      throws IOException {
    job.checkSpelling(from, to);
    ProgressMonitor.checkInterrupt();
    this.job = job;
    this.from = from;
    this.to = to;
    this.sourcePath = sourcePath;
    this.follows = follows;
    String target = PathSplitter.trimmed(to);
    try {
      source = job.paths.stat(sourcePath, follows, false);
      existing = job.paths.stat(target, false, true);
    } catch (IOException failure) {
      throw withOwnPaths(failure);
    }
    if (to.isEmpty()) {
      throw failure(ENOENT);
    } else if (!source.isDirectory() && !(target.equals(to) && sourcePath.equals(from))) {
      throw failure(ENOTDIR);
    }
  }

  Node sourceNode() throws IOException {
    return job.aliases.tracer.locate(sourcePath, follows);
  }

  /** A link at the destination is replaced, and never followed. */
  Node targetNode() throws IOException {
    return job.aliases.tracer.locate(PathSplitter.trimmed(to), false);
  }

  boolean areSameFile() throws IOException {
    return existing != null
        && Aliases.mayBeSameFile(existing, source)
        && job.aliases.isSameFile(sourceNode(), targetNode());
  }

  /** Whether both name one link, which a copy that follows links would replace. */
  boolean areSameLink() throws IOException {
    return existing != null
        && existing.isSymlink()
        && job.aliases.isSameEntry(job.aliases.tracer.locate(sourcePath, false), targetNode());
  }

  /** Whether the source is a directory, and the destination exists and is not one. */
  boolean replacesFileWithTree() {
    return source.isDirectory() && existing != null && !existing.isDirectory();
  }

  void refuseLinkOverItsTarget() throws IOException {
    if (existing != null && source.isSymlink() && job.aliases.leadsTo(sourceNode(), targetNode())) {
      throw job.refusal(EINVAL, from, Job.LINK_OVER_TARGET);
    }
  }

  /** Returns the source's region, for further checks. */
  Region refuseDirectoryIntoItself() throws IOException {
    Region tree = new Region(job.aliases, sourceNode(), true);
    if (tree.contains(targetNode())) {
      throw intoItself();
    }
    return tree;
  }

  /** Scans the source, which is a directory. Any entry that cannot be seen is a failure. */
  ScannedTree scanSource(ScanRequest request) throws IOException {
    ScanRequest current = request.with(ScanRequest.CURRENT_ATTRIBUTES, true);
    Entries found = job.bulk().scan(from, current.withProgress(job.progress()));
    job.count(found.kinds().length);
    if (!found.errors().isEmpty()) {
      FileSystemException first = (FileSystemException) found.errors().get(0);
      String below = first.getFile().substring(from.length()).replaceFirst("^/", "");
      throw job.withPaths(first, first.getFile(), PathStrings.join(to, below));
    }
    return new ScannedTree(source, request.narrow(found, job.codec), request.glob(), job.codec);
  }

  /** Opens the directory that holds {@link #from} or {@link #to}. */
  Directory openParent(String path) throws IOException {
    try {
      return job.quietEdit().openParent(PathSplitter.trimmed(path));
    } catch (IOException failure) {
      throw withOwnPaths(failure);
    }
  }

  IOException intoItself() {
    String what = source.isDirectory() ? "a directory into" : "a file onto";
    return job.refusal(EINVAL, from, "refusing to copy " + what + " itself");
  }

  IOException failure(SystemError errno) {
    return job.failure(errno, from, to);
  }

  /** The same error, naming {@link #from} and {@link #to} in place of a step's own paths. */
  IOException withOwnPaths(IOException failure) {
    return job.withPaths(failure, from, to);
  }
}
