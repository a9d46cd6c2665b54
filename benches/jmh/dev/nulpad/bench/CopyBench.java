package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ForkJoinTask;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Copying 100,000 files of 1 to 16 KB into the page cache. */
@State(Scope.Benchmark)
@Warmup(iterations = 1)
@Measurement(iterations = 5)
public class CopyBench {
  private Path from;
  private Path to;

  @Setup
  public void create() throws Exception {
    from = Fixture.place("tmpfs").resolve("from");
    to = from.resolveSibling("to");
    if (!Files.exists(from)) {
      Random random = new Random(1);
      List<String> paths = Fixture.paths(from, 100_000);
      Fixture.create(paths);
      for (String path : paths) {
        byte[] contents = new byte[1024 + random.nextInt(15 * 1024)];
        random.nextBytes(contents);
        Files.write(Path.of(path), contents);
      }
      Fixture.run("sync");
    }
  }

  @TearDown(Level.Iteration)
  public void remove() throws Exception {
    Fixture.removeAfterCheck(to, 100_000);
  }

  @Benchmark
  public void nulpad() throws IOException {
    NativeFiles.utf8().withThreads(1).copyTree(from.toString(), to.toString());
  }

  @Benchmark
  public void nulpadOnTwoThreads() throws IOException {
    NativeFiles.utf8().withThreads(2).copyTree(from.toString(), to.toString());
  }

  @Benchmark
  public void nio() throws IOException {
    Files.walkFileTree(
        from,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes)
              throws IOException {
            return visitFile(directory, attributes);
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
              throws IOException {
            Files.copy(file, to.resolve(from.relativize(file)), LinkOption.NOFOLLOW_LINKS);
            return FileVisitResult.CONTINUE;
          }
        });
  }

  @Benchmark
  public void nioOnTwoThreads() {
    Nio.TWO_THREADS.invoke(copyTask(from, to));
  }

  private static ForkJoinTask<?> copyTask(Path source, Path target) {
    return Nio.task(
        source,
        directory -> {
          Files.copy(directory, target);
          List<ForkJoinTask<?>> below = new ArrayList<>();
          try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
            for (Path entry : entries) {
              if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
                below.add(copyTask(entry, target.resolve(entry.getFileName())));
              } else {
                Files.copy(entry, target.resolve(entry.getFileName()), LinkOption.NOFOLLOW_LINKS);
              }
            }
          }
          ForkJoinTask.invokeAll(below);
        });
  }

  @Benchmark
  public void gnuCp() throws Exception {
    Fixture.run("cp", "-r", "--", from.toString(), to.toString());
  }
}
