package dev.nulpad;

import dev.nulpad.internal.Visitor;
import java.io.IOException;
import java.util.Objects;

/** A user's visitor, as a back end sees it. */
final class VisitorAdapter implements Visitor {
  private final TreeVisitor visitor;
  private final Vanished vanished;

  private VisitorAdapter(TreeVisitor visitor, Vanished vanished) {
    this.visitor = visitor;
    this.vanished = vanished;
  }

  static Visitor of(TreeVisitor visitor, Vanished vanished) {
    return new VisitorAdapter(visitor, vanished);
  }

  @Override
  public int visit(String path, int kind, long[] words) throws IOException {
    TreeVisitor.Action action = visitor.visit(path, FileType.ofKind(kind), Stat.of(words));
    Objects.requireNonNull(action, "The visitor returned null");
    return action == TreeVisitor.Action.STOP
        ? STOP
        : action == TreeVisitor.Action.SKIP ? SKIP : CONTINUE;
  }

  @Override
  public void failed(IOException error) throws IOException {
    if (!vanished.explains(error)) {
      visitor.failed(error);
    }
  }
}
