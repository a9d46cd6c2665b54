package dev.nulpad.internal.nio.tree;

import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.strings.names.NameCodec;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;

/** Where an entry is in a tree. The root has no parent and no name. */
public record Place(Place parent, Path name, int depth) {
  public static Place root() {
    return new Place(null, null, 0);
  }

  /** The path from the root, which is empty for the root itself. */
  public String text(NameCodec codec) {
    Deque<String> names = new ArrayDeque<>();
    for (Place at = this; at.parent != null; at = at.parent) {
      names.push(Host.NAMES.text(at.name, codec));
    }
    return String.join("/", names);
  }

  public Place below(Path child) {
    return new Place(this, child, depth + 1);
  }
}
