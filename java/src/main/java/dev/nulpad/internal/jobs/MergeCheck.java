package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EINVAL;

import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.aliases.Region;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.edit.ScannedTree;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.text.Names;
import java.io.IOException;

/** Refuses a copy or a move of a tree that would destroy a file at its destination. */
final class MergeCheck {
  private final Job job;
  private final Endpoints ends;
  private final ScannedTree tree;
  private final TreeNodes sources;
  private final TreeNodes targets;
  private final int[] links;

  MergeCheck(Job job, Endpoints ends, ScannedTree tree) throws IOException {
    this.job = job;
    this.ends = ends;
    this.tree = tree;
    sources = new TreeNodes(ends.sourceNode(), tree);
    targets = new TreeNodes(ends.targetNode(), tree);
    links = tree.selected.stream().filter(entry -> tree.kind(entry) == FileKinds.SYMLINK).toArray();
  }

  /**
   * A merge must not write into its own source: copying {@code a/b} into {@code a} would put {@code
   * a/b/b} at {@code a/b}. And no link or directory may replace a file that a link of the tree
   * leads to.
   */
  void run(Region source) throws IOException {
    if (ends.replacesFileWithTree()) {
      refuseLinksTo(ends.targetNode());
      return;
    }
    boolean isSourceInside =
        new Region(job.aliases, ends.targetNode(), false).hasBelowTop(ends.sourceNode());
    for (int entry = -1; (entry = tree.selected.nextSetBit(entry + 1)) >= 0; ) {
      int kind = tree.kind(entry);
      boolean matters =
          isSourceInside
              || kind == FileKinds.SYMLINK
              || kind == FileKinds.DIRECTORY && links.length > 0;
      Node target = matters ? targets.get(entry) : null;
      if (target == null || target.isMissing()) {
        continue;
      } else if (isSourceInside && source.contains(target)) {
        throw ends.intoItself();
      } else if (kind == FileKinds.SYMLINK) {
        refuseIfItLeadsTo(entry, target);
      } else if (kind == FileKinds.DIRECTORY) {
        refuseLinksTo(target);
      }
    }
  }

  /** Checks what a directory would replace. If that is a link, no contents are lost. */
  private void refuseLinksTo(Node victim) throws IOException {
    for (int link : victim.mayBeDirectory() || victim.isSymlink() ? new int[0] : links) {
      refuseIfItLeadsTo(link, victim);
    }
  }

  private void refuseIfItLeadsTo(int entry, Node victim) throws IOException {
    ProgressMonitor.checkInterrupt();
    Node link = sources.get(entry);
    if (link != null && job.aliases.leadsTo(link, victim)) {
      String path = Names.join(ends.from, tree.path(entry));
      throw job.refusal(EINVAL, path, Job.LINK_OVER_TARGET);
    }
  }
}
