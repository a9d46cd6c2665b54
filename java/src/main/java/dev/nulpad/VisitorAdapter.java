package dev.nulpad;

import dev.nulpad.internal.Visitor;
import java.io.IOException;
import java.util.Objects;

/** A user's visitor, as a back end sees it. */
final class VisitorAdapter implements Visitor {
  private final TreeVisitor visitor;

  private VisitorAdapter(TreeVisitor visitor) {
    this.visitor = visitor;
  }

  static Visitor of(TreeVisitor visitor) {
    return new VisitorAdapter(visitor);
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
    visitor.failed(error);
  }
}
