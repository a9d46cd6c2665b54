package dev.nulpad.bench;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;

/** A tree of {@link Fixture}'s shape, in which one file is edited before each question. */
final class EditedTree {
  /** Longer than any timestamp's tick, so that no side has a reason to read the new files. */
  private static final int SETTLING_MILLIS = 2100;

  final Path root;
  private final Path edited;

  private EditedTree(Path root, int files) {
    this.root = root;
    this.edited = Path.of(Fixture.paths(root, files).get(files / 2));
  }

  /** Files of 200 to 4,000 bytes. Made once for the whole run. */
  static EditedTree withContents(int files) throws IOException, InterruptedException {
    Path root = Fixture.home().resolve("filled" + files);
    if (!Files.exists(root)) {
      Random random = new Random(1);
      for (String path : Fixture.paths(root, files)) {
        Path file = Path.of(path);
        if (!Files.exists(file.getParent())) {
          Files.createDirectories(file.getParent());
        }
        Files.writeString(file, "// source\n".repeat(20 + random.nextInt(381)));
      }
      Fixture.run("sync");
      Thread.sleep(SETTLING_MILLIS);
    }
    return new EditedTree(root, files);
  }

  /** Each watcher needs a tree of its own, or it would work on the other sides' edits. */
  static EditedTree own(String name, int files) throws IOException, InterruptedException {
    Path root = Fixture.home().resolve(name + files);
    if (!Files.exists(root)) {
      List<String> paths = Fixture.paths(root, files);
      Fixture.create(paths);
      Thread.sleep(SETTLING_MILLIS);
    }
    return new EditedTree(root, files);
  }

  /** Without truncating, which makes ext4 flush the file. Part of each side's time. */
  void edit() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(edited.toFile(), "rw")) {
      file.write(Long.toString(System.nanoTime()).getBytes(StandardCharsets.US_ASCII));
    }
  }

  /** Fails unless a side has found what it had to. */
  static long expect(long expected, long found) {
    if (found != expected) {
      throw new IllegalStateException("Found " + found + " in place of " + expected);
    }
    return found;
  }
}
