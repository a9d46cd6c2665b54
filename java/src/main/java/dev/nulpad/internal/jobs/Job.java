package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;

import dev.nulpad.internal.aliases.Aliases;
import dev.nulpad.internal.aliases.Lookups;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.edit.Edit;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.function.LongConsumer;

/**
 * The state of one scan, copy, move, sync or delete: its back end, its progress, and what it has
 * found out about paths. It is used once, by one thread.
 */
public final class Job {
  static final String LINK_OVER_TARGET = "refusing to replace a file with a link that leads to it";

  final Engine engine;
  final PathOps paths;
  final NameCodec codec;
  final Lookups lookups;
  final Aliases aliases;

  private final int threads;
  private final LongConsumer progress;

  /** The entries that the job's finished steps have counted. */
  private long entriesDone;

  /** {@code threads} is a limit, or 0 for none. {@code progress} may be null. */
  public Job(Engine engine, NameCodec codec, int threads, LongConsumer progress) {
    this(engine, engine.paths(codec), codec, threads, progress);
  }

  Job(Engine engine, PathOps paths, NameCodec codec, int threads, LongConsumer progress) {
    this.engine = engine;
    this.codec = codec;
    this.threads = threads;
    this.progress = progress;
    this.paths = paths;
    this.lookups = new Lookups(paths, engine);
    this.aliases = new Aliases(lookups, codec);
  }

  /** For the job's next step, whose progress goes on from that of the steps before. */
  BulkOps bulk() {
    return engine.bulk(codec, threads, progress());
  }

  /** For checks and clean-up, which report no progress. */
  BulkOps quietBulk() {
    return engine.bulk(codec, threads, null);
  }

  /** For the job's next change to a tree. */
  Edit edit() throws InterruptedIOException {
    return edit(progress());
  }

  private Edit edit(LongConsumer callback) throws InterruptedIOException {
    WorkerPool.BulkContext context =
        new WorkerPool.BulkContext(threads, ProgressMonitor.start(callback));
    return new Edit(paths, quietBulk(), engine.errnos(), codec, context);
  }

  Edit quietEdit() throws InterruptedIOException {
    return edit(null);
  }

  /** Null if the caller wants none. */
  LongConsumer progress() {
    long before = entriesDone;
    return progress == null ? null : done -> progress.accept(before + done);
  }

  void count(long entries) {
    entriesDone += entries;
  }

  /** Refuses what no system call would take, before any is made. {@code other} may be null. */
  void checkSpelling(String path, String other) throws IOException {
    for (String text : other == null ? new String[] {path} : new String[] {path, other}) {
      try {
        if (text.length() > PathStrings.MAX_UNITS || codec.measure(text) > PathStrings.MAX_UNITS) {
          throw failure(ENAMETOOLONG, path, other);
        }
      } catch (Refusal refusal) {
        throw Refusals.invalidPath(refusal);
      }
    }
  }

  boolean is(IOException failure, SystemError... errnos) {
    return engine.errnos().is(failure, errnos);
  }

  IOException refusal(SystemError errno, String path, String why) {
    return engine.errnos().explained(errno, path, why);
  }

  /** The exception of a copy or a move, or of a call on one path if {@code to} is null. */
  IOException failure(SystemError errno, String from, String to) {
    return engine
        .errnos()
        .exception(errno, to == null ? ErrorContext.FILE : ErrorContext.TRANSFER, from, to);
  }

  IOException directoryFailure(SystemError errno, String path) {
    return engine.errnos().exception(errno, ErrorContext.DIRECTORY, path, null);
  }

  /** The same error with other paths, so that users see theirs and not a temporary name. */
  IOException withPaths(IOException failure, String from, String to) {
    return engine
        .errnos()
        .forUser(failure, to == null ? ErrorContext.FILE : ErrorContext.TRANSFER, from, to);
  }
}
