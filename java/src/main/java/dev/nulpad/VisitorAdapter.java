package dev.nulpad;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.spi.Visitor;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A user's visitor, as a back end sees it. */
record VisitorAdapter(TreeVisitor visitor) implements Visitor {
  @Override
  public int visit(String path, int kind, @Nullable Attributes attributes) throws IOException {
    TreeVisitor.Action action = visitor.visit(path, FileType.ofKind(kind), Stat.of(attributes));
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
