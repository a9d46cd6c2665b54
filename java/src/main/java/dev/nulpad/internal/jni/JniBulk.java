package dev.nulpad.internal.jni;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.StatFields;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.DirectoryReader;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.strings.store.RecordStore;
import dev.nulpad.internal.text.Codec;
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

  private JniBulk(Codec codec, int threads, LongConsumer progress) {
    super(codec, null);
    this.threads = threads;
    this.progress = progress;
  }

  static BulkOps of(Codec codec, int threads, LongConsumer progress) {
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
    return new AttributeTable(Arrays.copyOf(out, StatFields.COUNT, long[][].class));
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
  public DirectoryReader openReader(String path) throws IOException {
    return JniDirectoryReader.open(codec, path);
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

  private static long count(long[] runs) {
    long count = 0;
    for (int i = 1; i < runs.length; i += 2) {
      count += runs[i];
    }
    return count;
  }
}
