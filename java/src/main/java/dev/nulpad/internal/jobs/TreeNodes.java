package dev.nulpad.internal.jobs;

import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.edit.ScannedTree;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;

/** Looks up what is now at each path that a copy or a sync will write. It follows no link. */
final class TreeNodes {
  private final IntUnaryOperator parents;
  private final IntFunction<String> names;

  /** By the index of the entry. */
  private final Map<Integer, Node> found = new HashMap<>();

  TreeNodes(Node root, int rootIndex, IntUnaryOperator parents, IntFunction<String> names) {
    this.parents = parents;
    this.names = names;
    found.put(rootIndex, root);
  }

  TreeNodes(Node root, ScannedTree tree) {
    this(root, -1, tree::parent, tree::name);
  }

  Node get(int entry) throws IOException {
    Deque<Integer> way = new ArrayDeque<>();
    int known = entry;
    for (; !found.containsKey(known); known = parents.applyAsInt(known)) {
      way.push(known);
    }
    Node node = found.get(known);
    for (int next : way) {
      node = node.child(names.apply(next));
      found.put(next, node);
    }
    return node;
  }
}
