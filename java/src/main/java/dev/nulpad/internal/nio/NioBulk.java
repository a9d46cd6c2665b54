package dev.nulpad.internal.nio;

import static dev.nulpad.internal.nio.sys.NameUse.LOOKS_UP;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_DIRECTORY;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_LINK;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.PathResolver;
import dev.nulpad.internal.nio.tree.NioTreeDirectory;
import dev.nulpad.internal.nio.tree.TreeCursor;
import dev.nulpad.internal.nio.tree.walk.RowCollector;
import dev.nulpad.internal.nio.tree.walk.Traversal;
import dev.nulpad.internal.nio.tree.walk.Walk;
import dev.nulpad.internal.nio.write.EntryCopier;
import dev.nulpad.internal.nio.write.SingleCopy;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.spi.Visitor;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import dev.nulpad.internal.strings.store.RecordStore;
import dev.nulpad.internal.strings.store.RecordView;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;

/** The calls on many paths and on whole trees. */
final class NioBulk extends PathResolver implements BulkOps {
  /** A limit, or 0 for none. */
  private final int threads;

  /** May be null. */
  private final LongConsumer progress;

  NioBulk(NameCodec codec, int threads, LongConsumer progress) {
    super(codec);
    this.threads = threads;
    this.progress = progress;
  }

  @Override
  public AttributeTable statAll(List<String> paths, boolean follow) throws IOException {
    refuseAny(paths, "paths");
    AttributeTable table = AttributeTable.withRows(paths.size());
    WorkerPool.forEach(
        context(progress),
        paths.size(),
        index -> {
          try {
            table.put(
                index,
                call(
                    ErrorContext.FILE,
                    paths.get(index),
                    LOOKS_UP,
                    path -> Metadata.of(path, follow)));
          } catch (IOException failure) {
            table.putErrno(index, Errors.TABLE.code(Errors.errorOf(failure)));
          }
        });
    return table;
  }

  @Override
  public AttributeTable statAll(RecordStore paths, boolean follow) throws IOException {
    return new NioBulk(NameCodec.LATIN_1, threads, progress).statAll(asLatin1(paths), follow);
  }

  @Override
  public void symlinkAll(List<String> targets, List<String> links) throws IOException {
    symlinkAll(targets, links, targets::get, links::get);
  }

  @Override
  public void symlinkAll(RecordStore targets, RecordStore links) throws IOException {
    new NioBulk(NameCodec.LATIN_1, threads, progress)
        .symlinkAll(asLatin1(targets), asLatin1(links), targets::describe, links::describe);
  }

  private interface Step {
    void run(int index) throws IOException;
  }

  private void symlinkAll(
      List<String> targets,
      List<String> links,
      IntFunction<String> targetText,
      IntFunction<String> linkText)
      throws IOException {
    refuseAny(targets, "targets");
    refuseAny(links, "links");
    Checks.sameCount(targets.size(), links.size());
    WorkerPool.BulkContext context = context(progress);
    Path[] parsed = new Path[links.size()];
    Set<Path> parents = ConcurrentHashMap.newKeySet();
    Step parse =
        index -> {
          parse(targets.get(index));
          parsed[index] = parse(links.get(index));
        };
    // Directories come first, so that no link can be made through another of the same call.
    Step makeParent =
        index -> {
          Path parent = parsed[index].getParent();
          if (parent != null && !parents.contains(parent)) {
            Calls.mkdirs(anchored(parent), 0777);
            parents.add(parent);
          }
        };
    Step makeLink =
        index ->
            Calls.symlink(
                resolve(links.get(index), parsed[index], MAKES_LINK),
                linkTarget(targets.get(index)));
    for (Step step : List.of(parse, makeParent, makeLink)) {
      TreeMap<Integer, IOException> failures = new TreeMap<>();
      WorkerPool.forEach(
          context,
          links.size(),
          index -> {
            try {
              step.run(index);
            } catch (IOException failure) {
              synchronized (failures) {
                failures.put(index, failure);
                failures.tailMap(failures.firstKey(), false).clear();
              }
            }
          });
      if (!failures.isEmpty()) {
        int first = failures.firstKey();
        throw Errors.forUser(
            failures.get(first), ErrorContext.FILE, linkText.apply(first), targetText.apply(first));
      }
    }
  }

  @Override
  public Entries scan(String root, ScanRequest request) throws IOException {
    RowCollector scan = new RowCollector(traversal(request, false), root, codec);
    WorkerPool.BulkContext context = context(request.progress());
    return call(ErrorContext.DIRECTORY, root, LOOKS_UP, path -> scan.run(path, request, context));
  }

  @Override
  public void walk(String root, ScanRequest request, Visitor visitor) throws IOException {
    Traversal traversal = traversal(request, request.has(ScanRequest.SORTED));
    ProgressMonitor.checkInterrupt();
    try (TreeCursor<Traversal.Tag> cursor =
        call(ErrorContext.DIRECTORY, root, LOOKS_UP, path -> traversal.open(path, 0))) {
      new Walk(root, codec, visitor).run(traversal, cursor, request.progress());
    }
  }

  @Override
  public void copyEntry(String from, String to, CopyFlags flags) throws IOException {
    WorkerPool.BulkContext context = context(progress);
    run(
        ErrorContext.TRANSFER,
        from,
        to,
        (first, second) ->
            SingleCopy.copyEntry(
                resolve(from, first, LOOKS_UP),
                resolve(to, second, MAKES_DIRECTORY),
                new EntryCopier(flags),
                context::ask));
  }

  @Override
  public Directory openDirectory(String text, boolean isRead) throws IOException {
    return call(
        ErrorContext.DIRECTORY, text, LOOKS_UP, path -> NioTreeDirectory.open(this, path, isRead));
  }

  @Override
  public IOException refusalOfSpecialFiles() {
    return EntryCopier.cannotMakeSpecial();
  }

  private WorkerPool.BulkContext context(LongConsumer progress) throws IOException {
    return new WorkerPool.BulkContext(threads, ProgressMonitor.start(progress));
  }

  private Traversal traversal(ScanRequest request, boolean sortsEach) {
    refuseAny(request.skipped(), "skipped");
    return new Traversal(request, codec, sortsEach);
  }

  /** An over-long path is left to fail as such, whatever it holds. */
  private void refuseAny(List<String> paths, String list) {
    for (int index = 0; index < paths.size(); index++) {
      try {
        codec.measure(paths.get(index).length() > PathStrings.MAX_UNITS ? "" : paths.get(index));
      } catch (Refusal refusal) {
        throw Refusals.invalidPath(refusal.in(list, index));
      }
    }
  }

  /** The strings' own bytes, whatever encoding made them. */
  private static List<String> asLatin1(RecordStore store) {
    String[] texts = new String[store.size()];
    Arrays.setAll(
        texts,
        index -> {
          RecordView text = store.get(index);
          return text.length() > PathStrings.MAX_UNITS
              ? "x".repeat(PathStrings.MAX_UNITS + 1)
              : text.decode(NameCodec.LATIN_1);
        });
    return Arrays.asList(texts);
  }
}
