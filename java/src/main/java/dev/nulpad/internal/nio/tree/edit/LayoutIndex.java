package dev.nulpad.internal.nio.tree.edit;

import dev.nulpad.internal.model.PackedLayout;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.tree.Place;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Refusal;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Finds a node's name, argument and children in a {@link PackedLayout}, as {@code layout.rs} does.
 */
final class LayoutIndex {
  static final int ROOT = 0;

  private final PackedLayout packed;

  /** Where each name and each argument starts. */
  private final int[] starts;

  /** The nodes grouped by directory. {@link #bounds} has where each group starts. */
  private final int[] children;

  private final int[] bounds;

  LayoutIndex(PackedLayout packed) {
    this.packed = packed;
    int count = packed.parents().length;
    starts = new int[2 * count + 1];
    for (int at = 0, found = 0; found < 2 * count; at++) {
      if (packed.text()[at] == 0) {
        starts[++found] = at + 1;
      }
    }
    bounds = new int[count + 1];
    for (int node = 1; node < count; node++) {
      bounds[packed.parents()[node]]++;
    }
    for (int node = 1; node <= count; node++) {
      bounds[node] += bounds[node - 1];
    }
    children = new int[count - 1];
    for (int node = count - 1; node > 0; node--) {
      children[--bounds[packed.parents()[node]]] = node;
    }
  }

  int size() {
    return packed.parents().length;
  }

  int kind(int node) {
    return packed.kinds()[node];
  }

  /** Each character stands for a byte. */
  String argument(int node) {
    return bytes(2 * node + 1);
  }

  /** For a {@link PackedLayout#FILE}. */
  ByteBuffer contents(int node) {
    String[] range = argument(node).split(",");
    return range.length < 2
        ? ByteBuffer.allocate(0)
        : ByteBuffer.wrap(packed.contents(), Integer.parseInt(range[0]), Integer.parseInt(range[1]))
            .slice();
  }

  Path name(int node) {
    try {
      return Host.NAMES.path(bytes(2 * node), Codec.LATIN_1);
    } catch (Refusal refusal) {
      throw refusal.asInvalidPath();
    }
  }

  private String bytes(int index) {
    return Codec.LATIN_1.decode(
        packed.text(), starts[index], starts[index + 1] - starts[index] - 1);
  }

  /** A position for {@link #childAt}. The children of the next node start where these end. */
  int firstChild(int node) {
    return bounds[node];
  }

  int childAt(int position) {
    return children[position];
  }

  int parent(int node) {
    return packed.parents()[node];
  }

  /** The nodes from below the root down to {@code node}. */
  Deque<Integer> way(int node) {
    Deque<Integer> way = new ArrayDeque<>();
    for (int at = node; at != ROOT; at = parent(at)) {
      way.push(at);
    }
    return way;
  }

  Place place(int node) {
    Place place = Place.root();
    for (int step : way(node)) {
      place = place.below(name(step));
    }
    return place;
  }
}
