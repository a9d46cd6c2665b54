package dev.nulpad.internal.batch;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.Siblings;
import dev.nulpad.internal.strings.store.RecordStore;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Encoded;
import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.LongConsumer;

/** One {@code statAll} or {@code symlinkAll}. {@code NativeFiles} documents them. */
public final class Batch {
  private final BulkOps backEnd;
  private final ErrnoTable errnos;
  private final Codec codec;
  private final WorkerPool.BulkContext context;

  /** The first position that has failed, and why. */
  private int failed = Integer.MAX_VALUE;

  private IOException failure;

  private interface Step {
    void run(Siblings siblings, int index) throws IOException;
  }

  /** A store's own bytes, whatever encoding made them, for a batch in Latin-1. */
  private static final class Bytes extends AbstractList<String> {
    private final RecordStore store;

    /** Another thread may be appending. */
    private final int size;

    Bytes(RecordStore store) {
      this.store = store;
      this.size = store.size();
    }

    @Override
    public String get(int index) {
      Encoded text = store.get(index);
      return text.length() > Names.MAX_UNITS
          ? "x".repeat(Names.MAX_UNITS + 1)
          : text.decode(Codec.LATIN_1);
    }

    @Override
    public int size() {
      return size;
    }
  }

  /** {@code threads} is a limit, or 0 for none. {@code progress} may be null. */
  public Batch(Engine engine, Codec codec, int threads, LongConsumer progress) throws IOException {
    this(engine.bulk(codec, null), engine.errnos(), codec, threads, progress);
  }

  public Batch(BulkOps backEnd, ErrnoTable errnos, Codec codec, int threads, LongConsumer progress)
      throws IOException {
    this.backEnd = backEnd;
    this.errnos = errnos;
    this.codec = codec;
    this.context = new WorkerPool.BulkContext(threads, ProgressMonitor.start(progress));
  }

  /** The strings of a store, for a batch in Latin-1. */
  public static List<String> bytesOf(RecordStore store) {
    return new Bytes(store);
  }

  public AttributeTable statAll(List<String> paths, boolean follow) throws IOException {
    refuseAny(paths, "paths");
    AttributeTable table = AttributeTable.withRows(paths.size());
    forEach(
        new Groups(paths),
        (siblings, index) -> siblings.stat(paths.get(index), follow, table, index));
    return table;
  }

  public void symlinkAll(List<String> targets, List<String> links) throws IOException {
    refuseAny(targets, "targets");
    refuseAny(links, "links");
    Checks.sameCount(targets.size(), links.size());
    for (int index = 0; index < links.size() && failure == null; index++) {
      try {
        backEnd.checkPath(targets.get(index));
        backEnd.checkPath(links.get(index));
      } catch (IOException tooLong) {
        fail(index, tooLong);
      }
    }
    Groups groups = new Groups(links);
    // Directories come first, so that no link can be made through another of the same call.
    int[] leaders = groups.distinctLeaders();
    unlessFailed(
        new Groups(Arrays.stream(leaders).mapToObj(links::get).toList()),
        (siblings, leader) -> backEnd.makeParents(links.get(leaders[leader])),
        leader -> leaders[leader]);
    unlessFailed(
        groups,
        (siblings, index) -> siblings.symlink(targets.get(index), links.get(index)),
        index -> index);
    if (failure != null) {
      throw errnos.forUser(failure, ErrorContext.FILE, describe(links), describe(targets));
    }
  }

  /** A store's strings were checked when they were added. */
  private void refuseAny(List<String> paths, String list) {
    if (!(paths instanceof Bytes)) {
      BulkOps.refuseAny(paths, list, codec);
    }
  }

  private String describe(List<String> paths) {
    return paths instanceof Bytes bytes ? bytes.store.describe(failed) : paths.get(failed);
  }

  private void unlessFailed(Groups groups, Step step, IntUnaryOperator position)
      throws IOException {
    if (failure == null) {
      forEach(
          groups,
          (siblings, index) -> {
            try {
              step.run(siblings, index);
            } catch (IOException cause) {
              fail(position.applyAsInt(index), cause);
            }
          });
    }
  }

  private synchronized void fail(int position, IOException cause) {
    if (position < failed) {
      failed = position;
      failure = cause;
    }
  }

  /** What the progress callback throws comes out unchanged. */
  private void forEach(Groups groups, Groups.Call call) throws IOException {
    try {
      groups.forEach(backEnd, context, call);
    } catch (InterruptedIOException stopped) {
      ProgressMonitor.rethrowIfFromCallback(stopped);
      throw stopped;
    }
  }
}
