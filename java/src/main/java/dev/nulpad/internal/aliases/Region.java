package dev.nulpad.internal.aliases;

import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.model.MountTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** A directory and all below it, whichever path or bind mount leads there. */
public final class Region {
  private final Aliases aliases;
  private final Node top;

  /** Mount points that lead into the region without passing its top. */
  private final List<Node> sideEntrances = new ArrayList<>();

  /** Other paths of the top directory through bind mounts, for when inode numbers cannot tell. */
  private final List<Node> otherTops = new ArrayList<>();

  /** Remembered, so that many paths in one directory cost one climb. */
  private final Map<Node, Boolean> answers = new IdentityHashMap<>();

  /** {@code withMountsBelow} adds what is mounted in the tree, which a copy reads too. */
  public Region(Aliases aliases, Node top, boolean withMountsBelow) throws IOException {
    this.aliases = aliases;
    this.top = top;
    String real = top.status == null ? null : aliases.lookups.realpath(top.path());
    if (real == null) {
      return;
    }
    for (MountTable.BoundPart part : aliases.mounts().boundParts(real)) {
      Node point = aliases.tracer.locate(part.point(), false);
      Node original = aliases.tracer.locate(top, part.path(), false, node -> {});
      if (original.status == null
          || point.status != null && point.status.hasInodeOf(original.status)) {
        (part.path().isEmpty() ? otherTops : sideEntrances).add(point);
      }
    }
    for (String point : withMountsBelow ? aliases.mounts().pointsBelow(real) : List.<String>of()) {
      sideEntrances.add(aliases.tracer.locate(point, false));
    }
  }

  /** Whether it is the top directory or lies below it. */
  public boolean contains(Node node) throws IOException {
    List<Node> climbed = new ArrayList<>();
    Boolean answer = null;
    for (Node at = node; answer == null; ) {
      answer = at == null ? Boolean.FALSE : answers.get(at);
      if (answer == null) {
        climbed.add(at);
        answer = isTop(at) || aliases.isAmong(at, sideEntrances) ? Boolean.TRUE : null;
        at = at.parent();
      }
    }
    for (Node at : climbed) {
      answers.put(at, answer);
    }
    return answer;
  }

  /** As {@link #contains}, but false for the top directory itself. */
  public boolean hasBelowTop(Node node) throws IOException {
    return contains(node) && !isTop(node);
  }

  /** Whether any single file of the region is mounted elsewhere. */
  public boolean hasMountedFiles() {
    return sideEntrances.stream().anyMatch(entrance -> !entrance.mayBeDirectory());
  }

  private boolean isTop(Node node) throws IOException {
    return aliases.isSameFile(node, top) || aliases.isAmong(node, otherTops);
  }
}
