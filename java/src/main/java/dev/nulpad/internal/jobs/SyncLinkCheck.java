package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EINVAL;

import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.aliases.Region;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.text.Names;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Refuses a layout with a link that would replace a file or a directory, and then lead to itself.
 * That happens when the root is, by mistake, the directory that the links point into.
 */
final class SyncLinkCheck {
  private final Job job;
  private final Node top;
  private final LayoutTree layout;
  private final int[] links;

  // Both are null until a link is found to lead to its own place.
  private Region region;
  private Set<List<String>> namesAndTargets;

  SyncLinkCheck(Job job, Node top, LayoutTree layout) {
    this.job = job;
    this.top = top;
    this.layout = layout;
    this.links = layout.nodes(LayoutTree.SYMLINK);
  }

  /** {@code root} is the top as the caller spelled it. */
  void run(String root, int[] suspects) throws IOException {
    TreeNodes places = new TreeNodes(top, 0, layout::parent, layout::name);
    for (int link : suspects) {
      ProgressMonitor.checkInterrupt();
      Node place = places.get(link);
      if (layout.kind(link) == LayoutTree.SYMLINK
          && place != null
          && place.status != null
          && wouldLoop(place, layout.argument(link))) {
        throw job.refusal(EINVAL, Names.join(root, layout.path(link)), Job.LINK_OVER_TARGET);
      }
    }
  }

  private boolean wouldLoop(Node place, String target) throws IOException {
    List<Node> route = new ArrayList<>();
    job.aliases.tracer.locate(place.parent(), target, true, route::add);
    if (!job.aliases.isAmong(place, route)) {
      return false;
    }
    for (Node passed : route) {
      if (passed.isSymlink() && isReplaced(passed)) {
        // The sync changes a link on the route, as when libz.so and libz.so.1 change roles.
        return false;
      } else if (job.aliases.isSameEntry(passed, place)) {
        break;
      }
    }
    return true;
  }

  /** Whether a link is in the root, and the layout has none with its name and its target. */
  private boolean isReplaced(Node link) throws IOException {
    if (region == null) {
      region = new Region(job.aliases, top, false);
      namesAndTargets = new HashSet<>();
      for (int node : links) {
        namesAndTargets.add(List.of(layout.name(node), layout.argument(node)));
      }
    }
    return region.hasBelowTop(link)
        && !namesAndTargets.contains(Arrays.asList(link.name, job.aliases.tracer.targetOf(link)));
  }
}
