package dev.nulpad.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;

/** The java.nio baselines for whole trees, on one thread and on two. */
final class Nio {
  private static final ForkJoinPool TWO_THREADS = new ForkJoinPool(2);

  private Nio() {}

  static long statEach(List<String> paths) {
    long bytes = 0;
    try {
      for (String path : paths) {
        bytes += Files.readAttributes(Path.of(path), BasicFileAttributes.class).size();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes;
  }

  static long statEachOnTwoThreads(List<String> paths) {
    ForkJoinTask<Long> half =
        TWO_THREADS.submit(() -> statEach(paths.subList(0, paths.size() / 2)));
    return statEach(paths.subList(paths.size() / 2, paths.size())) + half.join();
  }

  /** Sums the sizes below {@code root}, and deletes all of it if asked to. */
  static long walk(Path root, boolean delete) throws IOException {
    long[] bytes = {0};
    Files.walkFileTree(
        root,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
              throws IOException {
            bytes[0] += attributes.size();
            return postVisitDirectory(file, null);
          }

          @Override
          public FileVisitResult postVisitDirectory(Path path, IOException failure)
              throws IOException {
            if (delete) {
              Files.delete(path);
            }
            return super.postVisitDirectory(path, failure);
          }
        });
    return bytes[0];
  }

  static long walkOnTwoThreads(Path root, boolean delete) {
    return TWO_THREADS.invoke(task(root, delete));
  }

  private static ForkJoinTask<Long> task(Path directory, boolean delete) {
    return ForkJoinTask.adapt(
        () -> {
          long bytes = 0;
          List<ForkJoinTask<Long>> below = new ArrayList<>();
          try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
            for (Path entry : entries) {
              BasicFileAttributes attributes =
                  Files.readAttributes(entry, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
              bytes += attributes.size();
              if (attributes.isDirectory()) {
                below.add(task(entry, delete));
              } else if (delete) {
                Files.delete(entry);
              }
            }
          }
          for (ForkJoinTask<Long> done : ForkJoinTask.invokeAll(below)) {
            bytes += done.join();
          }
          if (delete) {
            Files.delete(directory);
          }
          return bytes;
        });
  }
}
