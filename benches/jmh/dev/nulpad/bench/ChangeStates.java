package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.changes.ChangeTracker;
import dev.nulpad.changes.Changes;
import dev.nulpad.changes.Snapshot;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.monitor.FileAlterationListenerAdaptor;
import org.apache.commons.io.monitor.FileAlterationObserver;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.lib.RepositoryBuilder;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** What each side of {@link ChangesBench} keeps between two questions. */
public final class ChangeStates {
  private ChangeStates() {}

  static ChangeTracker tracker(boolean watches, EditedTree tree) {
    String root = tree.root.toString();
    return watches
        ? ChangeTracker.watching(NativeFiles.utf8(), root, ScanOptions.defaults())
        : ChangeTracker.scanning(NativeFiles.utf8(), root, ScanOptions.defaults());
  }

  @State(Scope.Benchmark)
  public static class Size {
    @Param("100000")
    public int files;
  }

  @State(Scope.Benchmark)
  public static class Sources {
    EditedTree tree;
    int files;

    @Setup
    public void create(Size size) throws Exception {
      files = size.files;
      tree = EditedTree.withContents(files);
    }
  }

  @State(Scope.Benchmark)
  public static class Saved {
    Path file;

    @Setup
    public void save(Sources sources) throws IOException {
      Snapshot snapshot = tracker(false, sources.tree).since(Snapshot.empty()).snapshot();
      file = Files.write(Files.createTempFile(Fixture.home(), "state", ""), snapshot.toBytes());
    }
  }

  /** Beside the tree, so that the other sides need not skip it. */
  @State(Scope.Benchmark)
  public static class Repository {
    private Path directory;
    private Path root;
    Git jgit;

    @Setup
    public void commit(Sources sources) throws Exception {
      root = sources.tree.root;
      directory = Files.createTempDirectory(Fixture.home(), "git");
      git("init", "-q");
      git("config", "core.untrackedCache", "true");
      git("config", "gc.auto", "0");
      git("config", "maintenance.auto", "false");
      git("add", "-A");
      git("-c", "user.name=bench", "-c", "user.email=bench@localhost", "commit", "-qm", "All");
      // The first status fills the untracked cache, and writes an index with no racy entry.
      Thread.sleep(1100);
      git("status", "--porcelain");
      Fixture.run("sync");
      jgit =
          Git.wrap(
              new RepositoryBuilder()
                  .setGitDir(directory.toFile())
                  .setWorkTree(root.toFile())
                  .build());
    }

    /** Returns the number of lines that it prints. */
    long git(String... arguments) throws IOException, InterruptedException {
      List<String> command =
          new ArrayList<>(List.of("git", "--git-dir=" + directory, "--work-tree=" + root));
      command.addAll(List.of(arguments));
      ProcessBuilder builder =
          new ProcessBuilder(command).directory(root.toFile()).redirectErrorStream(true);
      builder.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
      builder.environment().put("GIT_CONFIG_GLOBAL", "/dev/null");
      Process process = builder.start();
      long lines = process.inputReader().lines().count();
      EditedTree.expect(0, process.waitFor());
      return lines;
    }
  }

  @State(Scope.Benchmark)
  public static class Observer extends FileAlterationListenerAdaptor {
    FileAlterationObserver observer;
    int changed;

    @Setup
    public void initialize(Sources sources) throws Exception {
      observer = FileAlterationObserver.builder().setFile(sources.tree.root.toFile()).get();
      observer.addListener(this);
      observer.initialize();
    }

    @Override
    public void onFileChange(File file) {
      changed++;
    }
  }

  @State(Scope.Benchmark)
  public static class Watching {
    private EditedTree tree;
    private ChangeTracker tracker;
    private Snapshot last;

    @Setup
    public void start(Size size) throws Exception {
      tree = EditedTree.own("watched", size.files);
      tracker = tracker(true, tree);
      last = tracker.since(Snapshot.empty()).snapshot();
      if (!tracker.isWatching()) {
        throw new IllegalStateException(tracker.describe());
      }
    }

    long editAndAsk() throws IOException {
      tree.edit();
      Changes changes = tracker.since(last);
      last = changes.snapshot();
      return EditedTree.expect(1, changes.modified().size());
    }

    @TearDown
    public void stop() throws IOException {
      tracker.close();
    }
  }

  @State(Scope.Benchmark)
  public static class Server {
    EditedTree tree;
    Watchman watchman;

    @Setup
    public void start(Size size) throws Exception {
      tree = EditedTree.own("watchman", size.files);
      watchman = new Watchman(tree.root);
    }

    @TearDown
    public void stop() throws Exception {
      watchman.stop();
    }
  }

  /** Closes a watcher outside the time that is measured. */
  @State(Scope.Benchmark)
  public static class Started {
    Closeable watcher;

    @TearDown(Level.Invocation)
    public void stop() throws IOException {
      watcher.close();
    }
  }
}
