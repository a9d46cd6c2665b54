package dev.nulpad.internal.watch;

import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.ScanFilter;
import dev.nulpad.internal.strings.names.NameCodec;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * A directory that has a watch, and what is to be looked at in it.
 *
 * <p>Entries are named as events name them, with a character for each byte. Such names sort as a
 * folder's do. Paths are in the tracker's encoding.
 */
final class WatchedDirectory {
  /** Null for the root. */
  final WatchedDirectory parent;

  final String name;

  /** With the root in front. */
  final String path;

  /** 0 for the root. */
  final int depth;

  final int watch;
  final Map<String, WatchedDirectory> children = new HashMap<>();

  /** The entries that have a watch of their own without being in {@link #children}. */
  final Map<String, Integer> watchedFiles = new HashMap<>();

  /** The entries that may have changed. */
  final SortedSet<String> hints = new TreeSet<>();

  /** The subdirectories that have hints, at any depth. */
  final Set<String> hintsBelow = new HashSet<>();

  long device;

  /** Whether it has not been listed since its watch began. */
  boolean isUnlisted;

  /** Null until {@link Selection} has settled it. */
  ScanFilter.Scope scope;

  WatchedDirectory(WatchedDirectory parent, String name, String path, int watch) {
    this.parent = parent;
    this.name = name;
    this.path = path;
    this.depth = parent == null ? 0 : parent.depth + 1;
    this.watch = watch;
  }

  static byte[] bytes(String name) {
    return name.getBytes(StandardCharsets.ISO_8859_1);
  }

  static String text(String name, NameCodec codec) {
    return codec.decode(bytes(name));
  }

  String pathOf(String entry, NameCodec codec) {
    return PathStrings.join(path, text(entry, codec));
  }

  void hint(String entry) {
    hints.add(entry);
    WatchedDirectory below = this;
    while (below.parent != null && below.parent.hintsBelow.add(below.name)) {
      below = below.parent;
    }
  }

  boolean hasHints() {
    return !hints.isEmpty() || !hintsBelow.isEmpty();
  }
}
