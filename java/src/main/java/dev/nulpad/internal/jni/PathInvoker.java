package dev.nulpad.internal.jni;

import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.store.RecordView;
import java.io.IOException;
import java.lang.ref.Reference;

/** Turns paths into operands, makes a native call from one directory, and checks its status. */
abstract class PathInvoker {
  final NameCodec codec;

  /** Null for the working directory. */
  final Descriptor anchor;

  interface OnePath {
    long call(int dir, long path);
  }

  PathInvoker(NameCodec codec, Descriptor anchor) {
    this.codec = codec;
    this.anchor = anchor;
  }

  final long call(int errorContext, String path, OnePath call) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      return Failures.check(
          fromAnchor(call, Operands.of(workspace, path, codec)), errorContext, path, null);
    }
  }

  final long call(int errorContext, RecordView path, OnePath call) throws IOException {
    try {
      long status = fromAnchor(call, Operands.of(path, codec));
      if (status < 0) {
        throw Failures.of(status, errorContext, path.describe(codec), null);
      }
      return status;
    } finally {
      Reference.reachabilityFence(path);
    }
  }

  final long call(int errorContext, String file, String other, Descriptor.Call call)
      throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      long status =
          fromAnchor(
              call, Operands.of(workspace, file, codec), Operands.of(workspace, other, codec));
      return Failures.check(status, errorContext, file, other);
    }
  }

  final long fromAnchor(Descriptor.Call call, long first, long second) throws IOException {
    return anchor == null
        ? call.call(Protocol.CWD, first, second)
        : anchor.use(call, first, second);
  }

  private long fromAnchor(OnePath call, long path) throws IOException {
    return anchor == null
        ? call.call(Protocol.CWD, path)
        : anchor.use((dir, first, second) -> call.call(dir, first), path, 0);
  }
}
