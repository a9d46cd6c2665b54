package dev.nulpad.internal.nio.tree.edit;

import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PinnedDirectory;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A directory that one thread is filling, and for a copy the one that it is filled from. Their
 * paths are pinned when they are first needed.
 */
final class TargetDirectory {
  final int node;
  final OpenDirectory target;

  /** Null for a sync. */
  final OpenDirectory source;

  private PinnedDirectory pinnedTarget;
  private PinnedDirectory pinnedSource;

  TargetDirectory(int node, OpenDirectory target, OpenDirectory source) {
    this.node = node;
    this.target = target;
    this.source = source;
  }

  PinnedDirectory pinnedTarget() throws IOException {
    pinnedTarget = pinnedTarget == null ? PinnedDirectory.of(target) : pinnedTarget;
    return pinnedTarget;
  }

  Path inTarget(Path name) throws IOException {
    return pinnedTarget().path.resolve(name);
  }

  Path inSource(Path name) throws IOException {
    pinnedSource = pinnedSource == null ? PinnedDirectory.of(source) : pinnedSource;
    return pinnedSource.path.resolve(name);
  }

  /** Frees the descriptors behind the paths given so far, which must not be used again. */
  @SuppressWarnings("try") // The resources are there only to be closed.
  void unpin() throws IOException {
    try (PinnedDirectory first = pinnedTarget;
        PinnedDirectory second = pinnedSource) {
      pinnedTarget = null;
      pinnedSource = null;
    }
  }
}
