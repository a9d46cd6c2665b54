package dev.nulpad.internal.aliases;

import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.Directory;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** One open directory that moves to wherever a tracer looks next, a name at a time. */
final class DeepLookups implements Closeable {
  private final BulkOps bulk;

  /** Both are null while none is open. */
  private Directory open;

  private PathTracer.Node at;

  DeepLookups(BulkOps bulk) {
    this.bulk = bulk;
  }

  /** The result serves until the next call. */
  Directory open(PathTracer.Node wanted) throws IOException {
    Deque<PathTracer.Node> down = new ArrayDeque<>();
    PathTracer.Node common = wanted;
    while (common != at && common.depth > PathTracer.SHALLOW) {
      if (at != null && at.depth >= common.depth) {
        moveTo(at.parent(), open.parent());
      } else {
        down.push(common);
        common = common.parent();
      }
    }
    if (common != at) {
      moveTo(common, bulk.openDirectory(common.path(), false));
    }
    for (PathTracer.Node next : down) {
      moveTo(next, open.child(next.name, false));
    }
    return open;
  }

  private void moveTo(PathTracer.Node node, Directory directory) throws IOException {
    Directory old = open;
    at = node;
    open = directory;
    if (old != null) {
      old.close();
    }
  }

  @Override
  public void close() throws IOException {
    moveTo(null, null);
  }
}
