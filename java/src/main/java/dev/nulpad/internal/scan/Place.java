package dev.nulpad.internal.scan;

import java.util.ArrayDeque;
import java.util.Deque;

/** Where an entry is in a tree. The root has no parent and no name. */
record Place(Place parent, String name, int depth) {
  static Place root() {
    return new Place(null, null, 0);
  }

  /** The path from the root, which is empty for the root itself. */
  String text() {
    Deque<String> names = new ArrayDeque<>();
    for (Place at = this; at.parent != null; at = at.parent) {
      names.push(at.name);
    }
    return String.join("/", names);
  }

  Place below(String child) {
    return new Place(this, child, depth + 1);
  }
}
