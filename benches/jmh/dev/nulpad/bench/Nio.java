package dev.nulpad.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;

/** The java.nio baselines for whole trees, on one thread and on two. */
final class Nio {
  static final ForkJoinPool TWO_THREADS = new ForkJoinPool(2);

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

  /** Reads everything that a {@code Stat} holds, which only the map of "unix" attributes has. */
  static Map<String, Object> everyAttribute(Path path, LinkOption... options) throws IOException {
    return Files.readAttributes(
        path,
        "unix:dev,ino,size,mode,nlink,uid,gid,lastModifiedTime,ctime,lastAccessTime",
        options);
  }

  static long walkWithEveryAttribute(Path directory) throws IOException {
    long bytes = 0;
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        Map<String, Object> found = everyAttribute(entry, LinkOption.NOFOLLOW_LINKS);
        boolean isDirectory = ((Integer) found.get("mode") & 0170000) == 0040000;
        bytes += (Long) found.get("size") + (isDirectory ? walkWithEveryAttribute(entry) : 0);
      }
    }
    return bytes;
  }

  /** Each entry is looked up from its open directory, which saves the kernel the path. */
  static long secureWalk(Path root) throws IOException {
    try (SecureDirectoryStream<Path> top =
        (SecureDirectoryStream<Path>) Files.newDirectoryStream(root)) {
      return secureWalk(top);
    }
  }

  private static long secureWalk(SecureDirectoryStream<Path> directory) throws IOException {
    long bytes = 0;
    for (Path entry : directory) {
      Path name = entry.getFileName();
      BasicFileAttributes attributes =
          directory
              .getFileAttributeView(name, BasicFileAttributeView.class, LinkOption.NOFOLLOW_LINKS)
              .readAttributes();
      bytes += attributes.size();
      if (attributes.isDirectory()) {
        try (SecureDirectoryStream<Path> below =
            directory.newDirectoryStream(name, LinkOption.NOFOLLOW_LINKS)) {
          bytes += secureWalk(below);
        }
      }
    }
    return bytes;
  }

  interface Action<T> {
    void run(T item) throws IOException;
  }

  /** Runs the first half of the items here, and the second on another thread. */
  static <T> void inHalves(List<T> items, Action<List<T>> action) throws IOException {
    ForkJoinTask<?> half = TWO_THREADS.submit(task(items.subList(0, items.size() / 2), action));
    action.run(items.subList(items.size() / 2, items.size()));
    half.join();
  }

  static <T> ForkJoinTask<?> task(T item, Action<T> action) {
    return ForkJoinTask.adapt(
        () -> {
          action.run(item);
          return null;
        });
  }

  /** For a file system that waits: every entry is a task of its own. Directories come last. */
  static void eachEntry(Path directory, Action<Map.Entry<Path, BasicFileAttributes>> action)
      throws IOException {
    List<ForkJoinTask<?>> tasks = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path found : entries) {
        tasks.add(
            task(
                found,
                entry -> {
                  BasicFileAttributes attributes =
                      Files.readAttributes(
                          entry, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
                  if (attributes.isDirectory()) {
                    eachEntry(entry, action);
                  }
                  action.run(Map.entry(entry, attributes));
                }));
      }
    }
    ForkJoinTask.invokeAll(tasks);
  }

  static long walkOnTwoThreads(Path root, boolean delete) {
    return TWO_THREADS.invoke(walkTask(root, delete));
  }

  static ForkJoinTask<Long> walkTask(Path directory, boolean delete) {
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
                below.add(walkTask(entry, delete));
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
