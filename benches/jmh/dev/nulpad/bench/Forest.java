package dev.nulpad.bench;

import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.SyncResult;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ForkJoinTask;
import java.util.stream.IntStream;

/**
 * 100,000 links below a root, and the ways to make them. Every way starts from the same strings.
 */
final class Forest {
  static final int LINKS = 100_000;

  /** Relative to the root. */
  record Link(String path, String target) {}

  private Forest() {}

  /** Two versions differ in one target of a hundred. */
  static List<Link> links(int version) {
    List<String> paths = Fixture.paths(Path.of(""), LINKS);
    return IntStream.range(0, LINKS)
        .mapToObj(
            i ->
                new Link(
                    paths.get(i).substring(1),
                    (i % 100 == 0 ? "/project/v" + version : "/project/v") + paths.get(i)))
        .toList();
  }

  static SyncResult sync(Path root, List<Link> links, int threads) throws IOException {
    Layout.Builder layout = Layout.builder();
    links.forEach(link -> layout.symlink(link.path, link.target));
    return NativeFiles.utf8().withThreads(threads).syncTree(root.toString(), layout.build());
  }

  static void make(Path root, List<Link> links) throws IOException {
    Set<Path> directories = new HashSet<>();
    for (Link link : links) {
      Path path = root.resolve(link.path);
      if (directories.add(path.getParent())) {
        Files.createDirectories(path.getParent());
      }
      Files.createSymbolicLink(path, Path.of(link.target));
    }
  }

  /** A task for each directory, which starts those below it before it makes its own links. */
  static ForkJoinTask<?> makeTask(Path root, List<Link> links) {
    return makeTask(root, "", byDirectory(links));
  }

  private static ForkJoinTask<?> makeTask(
      Path root, String path, Map<String, Map<String, String>> wanted) {
    return Nio.task(
        root.resolve(path),
        directory -> {
          if (path.isEmpty()) {
            Files.createDirectory(directory);
          }
          List<ForkJoinTask<?>> below = new ArrayList<>();
          for (Map.Entry<String, String> entry : wanted.get(path).entrySet()) {
            if (entry.getValue() == null) {
              Path child = Files.createDirectory(directory.resolve(entry.getKey()));
              below.add(makeTask(root, root.relativize(child).toString(), wanted).fork());
            }
          }
          for (Map.Entry<String, String> entry : wanted.get(path).entrySet()) {
            if (entry.getValue() != null) {
              Files.createSymbolicLink(
                  directory.resolve(entry.getKey()), Path.of(entry.getValue()));
            }
          }
          below.forEach(ForkJoinTask::join);
        });
  }

  /** Lists each directory once, and reads each link with no stat before it. */
  static void mend(Path root, List<Link> links, boolean onTwoThreads) throws IOException {
    Map<String, Map<String, String>> wanted = byDirectory(links);
    Nio.Action<List<String>> mendAll =
        directories -> {
          for (String directory : directories) {
            mendDirectory(root.resolve(directory), wanted.get(directory));
          }
        };
    if (onTwoThreads) {
      Nio.inHalves(List.copyOf(wanted.keySet()), mendAll);
    } else {
      mendAll.run(List.copyOf(wanted.keySet()));
    }
  }

  /** For each directory its entries' targets, or null for a directory. */
  private static Map<String, Map<String, String>> byDirectory(List<Link> links) {
    Map<String, Map<String, String>> wanted = new LinkedHashMap<>();
    for (Link link : links) {
      want(wanted, link.path, link.target);
    }
    return wanted;
  }

  private static void want(Map<String, Map<String, String>> wanted, String path, String target) {
    int slash = path.lastIndexOf('/');
    String directory = path.substring(0, Math.max(slash, 0));
    Map<String, String> entries = wanted.get(directory);
    if (entries == null) {
      if (slash >= 0) {
        want(wanted, directory, null);
      }
      entries = new HashMap<>();
      wanted.put(directory, entries);
    }
    entries.put(path.substring(slash + 1), target);
  }

  private static void mendDirectory(Path directory, Map<String, String> missing)
      throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        String name = entry.getFileName().toString();
        if (missing.containsKey(name) && isRight(entry, missing.get(name))) {
          missing.remove(name);
        } else {
          Nio.walk(entry, true);
        }
      }
    }
    for (Map.Entry<String, String> entry : missing.entrySet()) {
      if (entry.getValue() == null) {
        Files.createDirectory(directory.resolve(entry.getKey()));
      } else {
        Files.createSymbolicLink(directory.resolve(entry.getKey()), Path.of(entry.getValue()));
      }
    }
  }

  private static boolean isRight(Path entry, String target) throws IOException {
    try {
      return target == null
          ? Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)
          : Files.readSymbolicLink(entry).toString().equals(target);
    } catch (NotLinkException other) {
      return false;
    }
  }
}
