package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EINVAL;

import dev.nulpad.internal.aliases.EntryMap;
import dev.nulpad.internal.aliases.PathTracer;
import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.paths.PathStrings;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * Refuses a layout with a link that would take the place of what it is to lead to. That happens
 * when the root is, by mistake, the directory that the links point into.
 *
 * <p>Each link is resolved as it will be after the sync. One that replaces a file or a directory
 * must not pass itself or end in a loop, and one below a directory that replaces a file must not
 * end there. A hard link to a symbolic link is a symbolic link too.
 */
final class SyncLinkCheck {
  private static final int NONE = -1;

  private final Job job;
  private final PathTracer tracer;
  private final Node top;
  private final LayoutTree layout;
  private final TreeNodes places;

  /** The layout's node for each file or directory that a link or a directory replaces. */
  private final EntryMap<Integer> replaced;

  /** The layout's node for each entry that a link has passed, or {@link #NONE}. */
  private final Map<Node, Integer> nodes = new IdentityHashMap<>();

  SyncLinkCheck(Job job, Node top, LayoutTree layout) {
    this.job = job;
    this.top = top;
    this.layout = layout;
    tracer = job.aliases.tracer;
    places = new TreeNodes(top, 0, layout::parent, layout::name);
    replaced = new EntryMap<>(job.aliases);
  }

  /** {@code root} is the top as the caller spelled it, and the suspects are a survey's. */
  @SuppressWarnings("try") // The resource is there only to be closed.
  void run(String root, int[] suspects) throws IOException {
    if (suspects.length == 0) {
      return;
    }
    try (Closeable held = tracer.holdOpen(job.quietBulk())) {
      // For each node, the one at or above it whose old contents would be gone, or 0.
      int[] victims = new int[layout.size()];
      for (int node : suspects) {
        Node place = places.get(node);
        if (place.status != null
            && !place.isSymlink()
            && !(place.status.isDirectory() && layout.kind(node) == LayoutTree.DIRECTORY)) {
          replaced.put(place, node);
          victims[node] = node;
        }
      }
      for (int node = 1; node < victims.length; node++) {
        victims[node] = Math.max(victims[node], victims[layout.parent(node)]);
        if (victims[node] != 0 && leadsTo(node, victims[node])) {
          throw job.refusal(
              EINVAL, PathStrings.join(root, layout.path(node)), Job.LINK_OVER_TARGET);
        }
      }
    }
  }

  private boolean leadsTo(int link, int victim) throws IOException {
    ProgressMonitor.checkInterrupt();
    String target = targetOf(link);
    if (target == null) {
      return false;
    } else if (layout.kind(link) == LayoutTree.HARD_LINK
        && job.aliases.leadsTo(sourceOf(link), places.get(victim))) {
      return true;
    }
    List<Node> route = new ArrayList<>();
    Node end =
        tracer.locate(places.get(link).parent(), target, true, route::add, this::targetAfterSync);
    for (Node passed : route) {
      // A way out of the victim passes a lower number. One that stays inside, such as ".", never
      // meant the old file.
      int node = nodeOf(passed);
      if (link == victim ? node == victim : node < victim && nodeOf(end) == victim) {
        return true;
      }
    }
    return link == victim && targetAfterSync(end) != null;
  }

  private Node sourceOf(int node) throws IOException {
    return tracer.locate(layout.argument(node), false);
  }

  /** Null for a node that will not be a symbolic link. */
  private String targetOf(int node) throws IOException {
    return switch (layout.kind(node)) {
      case LayoutTree.SYMLINK -> layout.argument(node);
      case LayoutTree.HARD_LINK -> tracer.targetOf(sourceOf(node));
      default -> null;
    };
  }

  /** An entry that the layout lacks counts as still there, since it shows what was meant. */
  private String targetAfterSync(Node entry) throws IOException {
    int node = nodeOf(entry);
    return node == NONE ? tracer.targetOf(entry) : targetOf(node);
  }

  private int nodeOf(Node entry) throws IOException {
    Deque<Node> way = new ArrayDeque<>();
    for (Node at = entry; at != null && !nodes.containsKey(at); at = at.parent()) {
      way.push(at);
    }
    for (Node at : way) {
      Integer known = job.aliases.isSameFile(at, top) ? Integer.valueOf(0) : replaced.get(at);
      int parent = at.name == null ? NONE : nodes.get(at.parent());
      int named = parent == NONE ? 0 : layout.find(parent, at.name);
      nodes.put(at, known != null ? known : named == 0 ? NONE : named);
    }
    return nodes.get(entry);
  }
}
