package dev.nulpad.internal.jni;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.StatFields;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.spi.Visitor;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.BiFunction;

/** Feeds the batches of {@code walk.rs} to a visitor. */
final class WalkReader {
  /** May be null. */
  final BiFunction<int[], byte[], Object[]> answers;

  private final String root;
  private final NameCodec codec;
  private final ScanRequest request;
  private final Visitor visitor;
  private final StringBuilder path = new StringBuilder();

  /** For each depth, where the names of that depth start in {@link #path}. */
  private int[] nameStarts = new int[16];

  private long visited;

  WalkReader(String root, NameCodec codec, ScanRequest request, Visitor visitor) {
    this.root = root;
    this.codec = codec;
    this.request = request;
    this.visitor = visitor;
    this.answers = GitAnswers.of(request, codec);
  }

  void run(long handle) throws IOException {
    Object[] out = new Object[1];
    int last = Visitor.CONTINUE;
    for (long more = 1; more != 0; ) {
      ProgressMonitor.checkInterrupt();
      // A batch ends at each directory, so only its last action can concern one.
      more =
          Failures.check(
              Native.walkNext(handle, last == Visitor.SKIP, answers, out),
              ErrorContext.DIRECTORY,
              root,
              null);
      last = Visitor.CONTINUE;
      for (TreeRecords batch = new TreeRecords((byte[]) out[0], root, codec);
          batch.rest.hasRemaining(); ) {
        ProgressMonitor.checkInterrupt();
        last = deliver(batch);
        if (last == Visitor.STOP) {
          return;
        }
      }
      if (request.progress() != null) {
        request.progress().accept(visited);
      }
    }
  }

  private int deliver(TreeRecords batch) throws IOException {
    ByteBuffer rest = batch.rest;
    int depthOrStatus = rest.getInt();
    if (depthOrStatus < 0) {
      visitor.failed(batch.failure(depthOrStatus));
      return Visitor.CONTINUE;
    }
    String name = batch.text();
    int kind = rest.get();
    Attributes attributes = null;
    if (request.has(ScanRequest.ATTRIBUTES)) {
      attributes = Attributes.read(rest, rest.position());
      rest.position(rest.position() + StatFields.COUNT * Long.BYTES);
    }
    visited++;
    return visitor.visit(pathOf(depthOrStatus, name), kind, attributes);
  }

  private String pathOf(int depth, String name) {
    if (depth + 1 == nameStarts.length) {
      nameStarts = Arrays.copyOf(nameStarts, 2 * nameStarts.length);
    }
    path.setLength(nameStarts[depth]);
    String whole = path.append(name).toString();
    nameStarts[depth + 1] = path.append('/').length();
    return whole;
  }
}
