package dev.nulpad.internal.nio.tree.walk;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.tree.Failure;
import dev.nulpad.internal.nio.tree.TreeCursor;
import dev.nulpad.internal.spi.Visitor;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongConsumer;

/** Feeds a traversal to a visitor. A directory's label is the length of its path with a slash. */
public final class Walk implements Traversal.Sink {
  private static final int STEPS_PER_REPORT = 64;

  private final String root;
  private final NameCodec codec;
  private final Visitor visitor;
  private final StringBuilder path = new StringBuilder();
  private long visited;
  private boolean isStopped;

  public Walk(String root, NameCodec codec, Visitor visitor) {
    this.root = root;
    this.codec = codec;
    this.visitor = visitor;
  }

  public void run(Traversal traversal, TreeCursor<Traversal.Tag> cursor, LongConsumer progress)
      throws IOException {
    boolean hasMore = true;
    for (long steps = 1; hasMore; steps++) {
      ProgressMonitor.checkInterrupt();
      hasMore = traversal.step(cursor, this);
      if (isStopped) {
        return;
      } else if (progress != null && (!hasMore || steps % STEPS_PER_REPORT == 0)) {
        progress.accept(visited);
      }
    }
  }

  @Override
  public Object entry(Object parent, Path name, int kind, Attributes attributes)
      throws IOException {
    path.setLength((Integer) parent);
    visited++;
    int action =
        visitor.visit(path.append(Host.NAMES.text(name, codec)).toString(), kind, attributes);
    isStopped = action == Visitor.STOP;
    return action == Visitor.CONTINUE ? path.append('/').length() : null;
  }

  @Override
  public void failed(Failure failure) throws IOException {
    visitor.failed(failure.forUser(root, codec));
  }
}
