package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import dev.nulpad.bench.Plan.Comparison;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;

/**
 * Cases that are compared with each other. They are forked together and take {@link Turns}, so that
 * a slow spell of the machine hits them all. They must have the same number of iterations, as the
 * methods of one class do.
 */
record Heat(List<Case> cases) {
  /** Puts both sides of each comparison in one heat, and no case in two. */
  static List<Heat> of(List<Comparison> comparisons) {
    List<Set<Case>> groups = new ArrayList<>();
    for (Comparison row : comparisons) {
      List<Case> sides = List.of(row.ours(), row.theirs());
      Set<Case> joined = new LinkedHashSet<>();
      groups.stream().filter(group -> !Collections.disjoint(group, sides)).forEach(joined::addAll);
      groups.removeIf(joined::containsAll);
      joined.addAll(sides);
      groups.add(joined);
    }
    return groups.stream().map(group -> new Heat(List.copyOf(group))).toList();
  }

  /** One fork of each case. The pipes go in a new directory under {@code home}. */
  Map<Case, RunResult> run(Path home, Path logs, Function<Case, ChainedOptionsBuilder> optionsOf)
      throws IOException, InterruptedException, ExecutionException {
    Path pipes = Files.createTempDirectory(home, "turns");
    for (int seat = 0; seat < cases.size(); seat++) {
      NativeFiles.utf8().mkfifo(pipe(pipes, seat), 0600);
    }
    ExecutorService threads = Executors.newCachedThreadPool();
    try (RandomAccessFile first = new RandomAccessFile(pipe(pipes, 0), "rw")) {
      first.writeByte(0);
      CompletionService<Map.Entry<Case, RunResult>> forks =
          new ExecutorCompletionService<>(threads);
      Map<Case, RunResult> results = new LinkedHashMap<>();
      for (int seat = 0; seat < cases.size(); seat++) {
        Case seated = cases.get(seat);
        Options options =
            optionsOf
                .apply(seated)
                .jvmArgsAppend(
                    "-D" + Turns.OWN_PIPE + "=" + pipe(pipes, seat),
                    "-D" + Turns.NEXT_PIPE + "=" + pipe(pipes, seat + 1))
                .addProfiler(Turns.class)
                .addProfiler(GCProfiler.class)
                .output(logs.resolve("fork" + seat + ".log").toString())
                .build();
        results.put(seated, null);
        forks.submit(() -> Map.entry(seated, new Runner(options).runSingle()));
      }
      // In order of completion, because the others would wait for ever for a fork that failed.
      for (int left = cases.size(); left > 0; left--) {
        Map.Entry<Case, RunResult> done = forks.take().get();
        results.put(done.getKey(), done.getValue());
      }
      return results;
    } finally {
      ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
      threads.shutdownNow();
    }
  }

  private String pipe(Path pipes, int seat) {
    return pipes.resolve(Integer.toString(seat % cases.size())).toString();
  }
}
