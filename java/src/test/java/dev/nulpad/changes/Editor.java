package dev.nulpad.changes;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.IS_WINDOWS;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Makes random edits in a tree, and in a directory beside it from which parts come and go. */
final class Editor {
  private static final List<String> NAMES =
      List.of("a", "a.txt", "a-", "b", "b.java", "c.java", "out", "x.log");
  private static final List<String> RULES =
      List.of("*.log\n", "out/\n", "/a\n!x.log\n", "/*/*\n", "*\n!*/\n!a\n", "");

  private final Path root;
  private final Path outside;
  private final Random random;
  private int serial;

  Editor(Path root, Path outside, Random random) throws IOException {
    this.root = Files.createDirectories(root);
    this.outside = Files.createDirectories(outside);
    this.random = random;
  }

  void edit() throws IOException {
    Path file = pick(root, Editor::isFile);
    Path directory = pick(root, path -> !path.equals(root) && isDirectory(path));
    Path free = freeName();
    int choice = random.nextInt(17);
    if (choice < 5 && free != null) {
      create(free, choice);
    } else if (choice >= 5 && choice < 11 && file != null) {
      editFile(file, free, choice - 5);
    } else if (choice >= 11 && directory != null) {
      editDirectory(directory, free, choice - 11);
    }
  }

  /** The last edit before a question: a link that is gone again by then cannot be seen. */
  void addHardLink() throws IOException {
    Path file = pick(root, Editor::isFile);
    Path free = freeName();
    if (file != null && free != null) {
      Files.createLink(free, file);
      Files.writeString(free, text());
    }
  }

  void editIgnoreFile() throws IOException {
    Path file = pick(root, Editor::isDirectory).resolve(".gitignore");
    Files.deleteIfExists(file);
    Files.writeString(file, any(RULES));
  }

  private void create(Path path, int choice) throws IOException {
    Path away = pick(outside, other -> outside.equals(other.getParent()));
    if (choice == 0 && !IS_WINDOWS) {
      Files.createSymbolicLink(path, Path.of(any(NAMES)));
    } else if (choice == 1 && away != null) {
      Files.move(away, path);
    } else if (choice <= 3) {
      Files.writeString(
          Files.createDirectories(path.resolve(any(NAMES))).resolve(any(NAMES)), text());
    } else {
      Files.writeString(path, text());
    }
  }

  private void editFile(Path file, Path free, int choice) throws IOException {
    FileTime time = Files.getLastModifiedTime(file);
    switch (choice) {
      case 0, 1 -> {
        // Every text has the same size. Windows has no change time to give this away.
        Files.writeString(file, text());
        if (!IS_WINDOWS) {
          Files.setLastModifiedTime(file, time);
        }
      }
      case 2 ->
          Files.move(
              Files.writeString(file.resolveSibling("temporary"), text()),
              file,
              StandardCopyOption.REPLACE_EXISTING);
      case 3 -> {
        if (IS_WINDOWS || random.nextBoolean()) {
          Files.setLastModifiedTime(file, FileTime.fromMillis(1000L * ++serial));
        } else {
          Files.setAttribute(file, "unix:mode", any(List.of(0644, 0600, 0755)));
        }
      }
      case 4 -> Files.move(file, free == null ? file : free);
      default -> {
        Files.delete(file);
        if (random.nextBoolean()) {
          Files.createDirectory(file);
        }
      }
    }
  }

  private void editDirectory(Path directory, Path free, int choice) throws IOException {
    Path other = pick(root, path -> !path.startsWith(directory) && !directory.startsWith(path));
    Path aside = outside.resolve("moved" + ++serial);
    if (choice == 0 && free != null && !free.startsWith(directory)) {
      Files.move(directory, free);
    } else if (choice == 1 && other != null && !other.endsWith(".gitignore")) {
      Files.move(directory, aside);
      Files.move(other, directory);
      Files.move(aside, other);
    } else if (choice == 2) {
      Files.move(directory, aside);
    } else if (choice == 3) {
      Files.move(directory, aside);
      Path file = pick(aside, Editor::isFile);
      Files.writeString(file == null ? aside.resolve("new") : file, text());
      Files.move(aside, directory);
    } else if (choice == 4) {
      FILES.deleteTree(directory);
      if (random.nextBoolean()) {
        Files.writeString(Files.createDirectory(directory).resolve(any(NAMES)), text());
      }
    } else if (!IS_WINDOWS) {
      Files.setAttribute(directory, "unix:mode", any(List.of(0700, 0755)));
    }
  }

  private Path freeName() throws IOException {
    Path path =
        pick(root, found -> isDirectory(found) && found.getNameCount() < root.getNameCount() + 5)
            .resolve(any(NAMES));
    return Files.exists(path, NOFOLLOW_LINKS) ? null : path;
  }

  private Path pick(Path top, Predicate<Path> fits) throws IOException {
    try (Stream<Path> all = Files.walk(top)) {
      List<Path> found = all.filter(fits).sorted().toList();
      return found.isEmpty() ? null : any(found);
    }
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Few, so that a file often gets back what it had. */
  private String text() {
    return "text" + random.nextInt(4);
  }

  private static boolean isFile(Path path) {
    return Files.isRegularFile(path, NOFOLLOW_LINKS) && !path.endsWith(".gitignore");
  }

  private static boolean isDirectory(Path path) {
    return Files.isDirectory(path, NOFOLLOW_LINKS);
  }
}
