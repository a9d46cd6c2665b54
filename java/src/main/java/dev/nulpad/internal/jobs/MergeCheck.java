package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EINVAL;

import dev.nulpad.internal.aliases.EntryMap;
import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.aliases.Region;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.edit.ScannedTree;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathStrings;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/**
 * Refuses a copy or a move of a tree that would destroy a file at its destination.
 *
 * <p>A merge must not write into its own source: copying {@code a/b} into {@code a} would put
 * {@code a/b/b} at {@code a/b}. And no link or directory may replace a file that a link of the tree
 * leads to, nor a link anything that it passes itself.
 */
final class MergeCheck {
  private final Job job;
  private final Endpoints ends;
  private final ScannedTree tree;
  private final TreeNodes sources;
  private final TreeNodes targets;
  private final int[] links;

  /** The files whose contents would be gone, with nothing of their kind in their place. */
  private final EntryMap<Boolean> doomed;

  MergeCheck(Job job, Endpoints ends, ScannedTree tree) throws IOException {
    this.job = job;
    this.ends = ends;
    this.tree = tree;
    sources = new TreeNodes(ends.sourceNode(), tree);
    targets = new TreeNodes(ends.targetNode(), tree);
    links = tree.selected.stream().filter(entry -> tree.kind(entry) == FileKinds.SYMLINK).toArray();
    doomed = new EntryMap<>(job.aliases);
  }

  @SuppressWarnings("try") // The resource is there only to be closed.
  void run(Region source) throws IOException {
    try (Closeable held = job.aliases.tracer.holdOpen(job.quietBulk())) {
      // One tree after the other, so that each lookup is near the last.
      lookAtTargets(source);
      for (int link : links) {
        ProgressMonitor.checkInterrupt();
        if (destroysItsTarget(sources.get(link), targets.get(link))) {
          throw job.refusal(
              EINVAL, PathStrings.join(ends.from, tree.path(link)), Job.LINK_OVER_TARGET);
        }
      }
    }
  }

  private void lookAtTargets(Region source) throws IOException {
    noteIfFile(ends.targetNode());
    boolean isSourceInside =
        new Region(job.aliases, ends.targetNode(), false).hasBelowTop(ends.sourceNode());
    for (int entry = -1; (entry = tree.selected.nextSetBit(entry + 1)) >= 0; ) {
      int kind = tree.kind(entry);
      boolean hasNoContents = kind == FileKinds.SYMLINK || kind == FileKinds.DIRECTORY;
      if (isSourceInside || hasNoContents && links.length > 0) {
        Node target = targets.get(entry);
        if (isSourceInside && !target.isMissing() && source.contains(target)) {
          throw ends.intoItself();
        } else if (hasNoContents) {
          noteIfFile(target);
        }
      }
    }
  }

  private void noteIfFile(Node target) throws IOException {
    if (!target.mayBeDirectory() && !target.isSymlink()) {
      doomed.put(target, true);
    }
  }

  private boolean destroysItsTarget(Node link, Node place) throws IOException {
    for (Node passed : doomed.isEmpty() ? List.<Node>of() : job.aliases.routeOf(link)) {
      if (doomed.get(passed) != null) {
        return true;
      }
    }
    return !place.isMissing() && job.aliases.leadsTo(link, place);
  }
}
