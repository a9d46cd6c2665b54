package dev.nulpad.internal.jni;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.StatFields;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.spi.Visitor;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.store.RecordStore;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;

/** The calls on many paths and on whole trees. What each encodes is freed before it returns. */
final class JniBulk extends PathInvoker implements BulkOps {
  /** A limit, or 0 for none. */
  private final int threads;

  /** May be null. */
  private final LongConsumer progress;

  private final int cores = Runtime.getRuntime().availableProcessors();

  private JniBulk(NameCodec codec, int threads, LongConsumer progress) {
    super(codec, null);
    this.threads = threads;
    this.progress = progress;
  }

  static BulkOps of(NameCodec codec, int threads, LongConsumer progress) {
    return new JniBulk(codec, threads, progress);
  }

  @Override
  public AttributeTable statAll(List<String> paths, boolean follow) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      return statAll(Operands.runs(workspace, paths, "paths", codec), follow);
    }
  }

  @Override
  public AttributeTable statAll(RecordStore paths, boolean follow) throws IOException {
    AttributeTable table = statAll(paths.runs(), follow);
    Reference.reachabilityFence(paths);
    return table;
  }

  private AttributeTable statAll(long[] runs, boolean follow) throws IOException {
    Object[] out = new Object[StatFields.COUNT];
    long status =
        Native.statAll(runs, follow, threads, cores, ProgressMonitor.start(progress), out);
    Failures.check(status, ErrorContext.FILE, null, null);
    return attributes(out);
  }

  @Override
  public void symlinkAll(List<String> targets, List<String> links) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      long[] targetRuns = Operands.runs(workspace, targets, "targets", codec);
      long[] linkRuns = Operands.runs(workspace, links, "links", codec);
      symlinkAll(targetRuns, linkRuns, targets::get, links::get);
    }
  }

  @Override
  public void symlinkAll(RecordStore targets, RecordStore links) throws IOException {
    symlinkAll(targets.runs(), links.runs(), targets::describe, links::describe);
    Reference.reachabilityFence(targets);
    Reference.reachabilityFence(links);
  }

  private void symlinkAll(
      long[] targetRuns, long[] linkRuns, IntFunction<String> target, IntFunction<String> link)
      throws IOException {
    // Counted from the runs, because another thread may be appending.
    Checks.sameCount(count(targetRuns), count(linkRuns));
    long status =
        Native.symlinkAll(targetRuns, linkRuns, threads, cores, ProgressMonitor.start(progress));
    if (Failures.check(status, ErrorContext.FILE, null, null) != 0) {
      int position = (int) (status >>> 32);
      throw Failures.of(
          -(int) status, ErrorContext.FILE, link.apply(position), target.apply(position));
    }
  }

  @Override
  public Entries scan(String root, ScanRequest request) throws IOException {
    Object[] out = new Object[Protocol.OUT_COUNT];
    try (Workspace workspace = WorkspacePool.take()) {
      long[] skipped = skipped(workspace, request);
      ProgressMonitor monitor = ProgressMonitor.start(request.progress());
      call(
          ErrorContext.DIRECTORY,
          root,
          (dir, path) ->
              Native.scan(
                  path,
                  request.flags(),
                  request.maxDepth(),
                  skipped,
                  request.globTokens(),
                  codec.isLatin1(),
                  GitAnswers.of(request, codec),
                  threads,
                  cores,
                  monitor,
                  out));
    }
    return new Entries(
        attributes(out),
        (byte[]) out[Protocol.OUT_NAMES],
        (int[]) out[Protocol.OUT_NAME_ENDS],
        (byte[]) out[Protocol.OUT_KINDS],
        (int[]) out[Protocol.OUT_PARENTS],
        new TreeRecords((byte[]) out[Protocol.OUT_FAILURES], root, codec).failures());
  }

  @Override
  public void walk(String root, ScanRequest request, Visitor visitor) throws IOException {
    WalkReader walk = new WalkReader(root, codec, request, visitor);
    long[] handle = {-1};
    try {
      try (Workspace workspace = WorkspacePool.take()) {
        long[] skipped = skipped(workspace, request);
        ProgressMonitor.checkInterrupt();
        call(
            ErrorContext.DIRECTORY,
            root,
            (dir, path) ->
                handle[0] =
                    Native.walkOpen(
                        path,
                        request.flags(),
                        request.maxDepth(),
                        skipped,
                        request.globTokens(),
                        codec.isLatin1(),
                        walk.answers));
      }
      walk.run(handle[0]);
    } finally {
      if (handle[0] >= 0) {
        Native.walkClose(handle[0]);
      }
    }
  }

  @Override
  public void copyEntry(String from, String to, CopyFlags flags) throws IOException {
    ProgressMonitor monitor = ProgressMonitor.start(progress);
    call(
        ErrorContext.TRANSFER,
        from,
        to,
        (dir, source, target) -> Native.copyEntry(source, target, flags.bits(), monitor));
  }

  @Override
  public Directory openDirectory(String path, boolean isRead) throws IOException {
    return JniDirectory.open(codec, path, isRead);
  }

  private long[] skipped(Workspace workspace, ScanRequest request) {
    return Operands.runs(workspace, request.skipped(), "skipped", codec);
  }

  /** The columns are the first results of a call. */
  private static AttributeTable attributes(Object[] out) {
    return out[0] == null
        ? null
        : new AttributeTable(Arrays.copyOf(out, StatFields.COUNT, long[][].class));
  }

  private static long count(long[] runs) {
    long count = 0;
    for (int i = 1; i < runs.length; i += 2) {
      count += runs[i];
    }
    return count;
  }
}
