package dev.nulpad;

import dev.nulpad.internal.Attributes;
import dev.nulpad.internal.BulkOps;
import dev.nulpad.internal.ScanRequest;
import dev.nulpad.internal.Visitor;
import java.io.IOException;
import java.util.Objects;

/** A user's visitor, as a back end sees it. */
final class VisitorAdapter implements Visitor {
  private final TreeVisitor visitor;
  private final TreeErrors errors;
  private boolean isStopped;

  private VisitorAdapter(TreeVisitor visitor, TreeErrors errors) {
    this.visitor = visitor;
    this.errors = errors;
  }

  static void walk(
      BulkOps bulk, String root, ScanRequest request, TreeErrors errors, TreeVisitor visitor)
      throws IOException {
    VisitorAdapter adapter = new VisitorAdapter(visitor, errors);
    bulk.walk(root, request, adapter);
    if (!adapter.isStopped) {
      adapter.reportGitErrors();
    }
  }

  @Override
  public int visit(String path, int kind, Attributes attributes) throws IOException {
    reportGitErrors();
    TreeVisitor.Action action = visitor.visit(path, FileType.ofKind(kind), Stat.of(attributes));
    Objects.requireNonNull(action, "The visitor returned null");
    isStopped = action == TreeVisitor.Action.STOP;
    return isStopped ? STOP : action == TreeVisitor.Action.SKIP ? SKIP : CONTINUE;
  }

  @Override
  public void failed(IOException error) throws IOException {
    if (!errors.vanished.explains(error)) {
      visitor.failed(error);
    }
  }

  private void reportGitErrors() throws IOException {
    for (IOException error; (error = errors.nextOfGit()) != null; ) {
      visitor.failed(error);
    }
  }
}
