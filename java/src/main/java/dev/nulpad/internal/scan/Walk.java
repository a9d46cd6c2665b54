package dev.nulpad.internal.scan;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.spi.Listing;
import dev.nulpad.internal.spi.Visitor;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.LongConsumer;

/** Feeds a traversal to a visitor. A directory's label is where the slash after its path stands. */
final class Walk implements Traversal.Sink {
  private static final int STEPS_PER_REPORT = 64;

  private final Codec codec;
  private final Visitor visitor;
  private byte[] path = new byte[256];
  private long visited;
  private boolean isStopped;

  Walk(Codec codec, Visitor visitor) {
    this.codec = codec;
    this.visitor = visitor;
  }

  void run(Traversal traversal, TreeCursor cursor, LongConsumer progress) throws IOException {
    boolean hasMore = true;
    for (long steps = 1; hasMore; steps++) {
      ProgressMonitor.checkInterrupt();
      hasMore = traversal.step(cursor, this) != Traversal.DONE;
      if (isStopped) {
        return;
      } else if (progress != null && (!hasMore || steps % STEPS_PER_REPORT == 0)) {
        progress.accept(visited);
      }
    }
  }

  @Override
  public long entry(long parent, Listing entries, int index, int kind, Attributes attributes)
      throws IOException {
    int start = (int) parent + 1;
    int end = start + entries.length(index);
    if (end >= path.length) {
      path = Arrays.copyOf(path, 2 * end);
    }
    System.arraycopy(entries.bytes(), entries.start(index), path, start, end - start);
    path[end] = '/';
    visited++;
    int action = visitor.visit(codec.decode(path, 0, end), kind, attributes);
    isStopped = action == Visitor.STOP;
    return action == Visitor.CONTINUE ? end : Traversal.KEEP_OUT;
  }

  @Override
  public void failed(String below, IOException error) throws IOException {
    visitor.failed(error);
  }
}
