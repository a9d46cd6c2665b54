package dev.nulpad.bench;

import static dev.nulpad.bench.ChangeStates.tracker;
import static dev.nulpad.bench.EditedTree.expect;

import dev.nulpad.NativeFiles;
import dev.nulpad.bench.ChangeStates.Observer;
import dev.nulpad.bench.ChangeStates.Repository;
import dev.nulpad.bench.ChangeStates.Saved;
import dev.nulpad.bench.ChangeStates.Server;
import dev.nulpad.bench.ChangeStates.Sources;
import dev.nulpad.bench.ChangeStates.Started;
import dev.nulpad.bench.ChangeStates.Watching;
import dev.nulpad.changes.ChangeTracker;
import dev.nulpad.changes.Changes;
import dev.nulpad.changes.Snapshot;
import io.methvin.watcher.DirectoryWatcher;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Warmup;

/** Finding the one edited file in a tree, with a warm cache. Each side's answer is checked. */
@Warmup(iterations = 3, time = 600, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 6, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class ChangesBench {
  @Benchmark
  public long scanning(Sources sources, Saved saved) throws IOException {
    sources.tree.edit();
    Snapshot before = Snapshot.fromBytes(Files.readAllBytes(saved.file));
    return expect(1, tracker(false, sources.tree).since(before).modified().size());
  }

  @Benchmark
  public long gitStatus(Sources sources, Repository repository) throws Exception {
    sources.tree.edit();
    return expect(1, repository.git("status", "--porcelain"));
  }

  @Benchmark
  public long jgitStatus(Sources sources, Repository repository) throws Exception {
    sources.tree.edit();
    return expect(1, repository.jgit.status().call().getModified().size());
  }

  @Benchmark
  public long commonsIo(Sources sources, Observer state) throws IOException {
    sources.tree.edit();
    state.changed = 0;
    state.observer.checkAndNotify();
    return expect(1, state.changed);
  }

  @Benchmark
  public long watching(Watching state) throws IOException {
    return state.editAndAsk();
  }

  @Benchmark
  public long scan(Sources sources) throws IOException {
    sources.tree.edit();
    return TreeBench.sizes(NativeFiles.utf8().scan(sources.tree.root));
  }

  @Benchmark
  public long watchman(Server server) throws IOException {
    server.tree.edit();
    return expect(1, server.watchman.changedSources());
  }

  /** Neither side lists the files that it found. */
  @Benchmark
  public Changes startWatching(Sources sources, Started started) throws IOException {
    ChangeTracker tracker = tracker(true, sources.tree);
    started.watcher = tracker;
    Changes all = tracker.since(Snapshot.empty());
    if (!tracker.isWatching()) {
      throw new IllegalStateException(tracker.describe());
    }
    return all;
  }

  /** It registers every directory before {@code watchAsync} returns. */
  @Benchmark
  public void directoryWatcher(Sources sources, Started started) throws IOException {
    DirectoryWatcher watcher =
        DirectoryWatcher.builder().path(sources.tree.root).fileHashing(false).build();
    started.watcher = watcher::close;
    expect(0, watcher.watchAsync().isDone() ? 1 : 0);
  }

  @Benchmark
  public Snapshot firstDigests(Sources sources) throws IOException {
    return tracker(false, sources.tree).since(Snapshot.emptyWithDigests()).snapshot();
  }

  /** The paths are collected first, because the stream of a walk splits badly. */
  @Benchmark
  public Map<Path, byte[]> parallelWalk(Sources sources) throws IOException {
    ThreadLocal<MessageDigest> digests = ThreadLocal.withInitial(ChangesBench::sha256);
    try (Stream<Path> files =
        Files.find(sources.tree.root, Integer.MAX_VALUE, (path, found) -> found.isRegularFile())) {
      Map<Path, byte[]> all =
          files.toList().parallelStream()
              .collect(
                  Collectors.toConcurrentMap(
                      path -> path, path -> digests.get().digest(read(path))));
      expect(sources.files, all.size());
      return all;
    }
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  private static byte[] read(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
