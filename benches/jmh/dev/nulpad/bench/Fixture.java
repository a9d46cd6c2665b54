package dev.nulpad.bench;

import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** Generated trees: 20 empty files a directory, 14 levels down, with paths of about 100 bytes. */
final class Fixture {
  static final int FLAT_ENTRIES = 1000;

  private static final int FILES_PER_DIRECTORY = 20;

  private Fixture() {}

  /** The temporary directory that {@link Main} made, and removes. */
  static Path home() {
    return Path.of(System.getProperty("bench.home"));
  }

  /** In sorted order. */
  static List<String> paths(Path root, int files) {
    List<String> paths = new ArrayList<>();
    for (int leaf = 0; leaf < files / FILES_PER_DIRECTORY; leaf++) {
      String directory =
          String.format(
              Locale.ROOT,
              "%s/repo/src/main/java/com/acme/mod%03d/pkg%02d/part%d/unit%d/Source",
              root,
              leaf / 500,
              leaf / 25 % 20,
              leaf / 5 % 5,
              leaf % 5);
      for (int file = 0; file < FILES_PER_DIRECTORY; file++) {
        paths.add(directory + (10 + file) + ".java");
      }
    }
    return paths;
  }

  /** A tree that is only read, so that it is made once for the whole run. */
  static Path shared(int files) throws IOException, InterruptedException {
    Path root = home().resolve("t" + files / 100_000);
    if (!Files.exists(root)) {
      create(paths(root, files));
    }
    return root;
  }

  /**
   * Where a benchmark makes its files: a tmpfs, or for "disk" a new ext4 image if it may mount. The
   * machine's own file system may have costly options, such as a discard for each freed block.
   */
  static Path place(String kind) throws IOException, InterruptedException {
    Path place = home().resolve(kind);
    if (!Files.exists(place)) {
      Files.createDirectory(place);
      if (kind.equals("tmpfs")) {
        run("mount", "-t", "tmpfs", "-o", "size=4g,nr_inodes=0", "none", place.toString());
      } else if (Boolean.getBoolean("bench.mounts")) {
        makeExt4(place + ".image", 600_000, "6g");
        run("mount", "-o", "loop", place + ".image", place.toString());
      }
    }
    return place;
  }

  /** Wholly initialised, so that no kernel thread does that during a measurement. */
  static void makeExt4(String image, int inodes, String size)
      throws IOException, InterruptedException {
    String eager = "lazy_itable_init=0,lazy_journal_init=0";
    run("mkfs.ext4", "-q", "-N", Integer.toString(inodes), "-E", eager, image, size);
  }

  /** Made once. */
  static Path shallow(String name, int entries) throws IOException, InterruptedException {
    Path root = home().resolve(name);
    if (!Files.exists(root)) {
      makeShallow(root, entries);
      run("sync");
    }
    return root;
  }

  /** Up to 4 levels, with most directories small and a few of hundreds of files. */
  static void makeShallow(Path root, int entries) throws IOException {
    Random random = new Random(1);
    List<Path> parents = new ArrayList<>(List.of(Files.createDirectory(root)));
    String[] endings = {".java", ".java", ".java", ".class", ".log", ".xml"};
    for (int made = 0; made < entries; ) {
      Path directory =
          Files.createDirectory(
              parents.get(random.nextInt(parents.size())).resolve("package" + made++));
      if (directory.getNameCount() - root.getNameCount() < 3) {
        parents.add(directory);
      }
      int files = (int) Math.min(Math.exp(2 + 1.3 * random.nextGaussian()), 500);
      for (; files > 0 && made < entries; files--) {
        Files.createFile(
            directory.resolve("File" + made++ + endings[random.nextInt(endings.length)]));
      }
    }
  }

  static Path flat() throws IOException, InterruptedException {
    Path root = home().resolve("flat");
    if (!Files.exists(root)) {
      List<String> paths = new ArrayList<>();
      for (int file = 0; file < FLAT_ENTRIES; file++) {
        paths.add(root + "/Source" + (1000 + file) + ".java");
      }
      create(paths);
    }
    return root;
  }

  /** Ends with a sync, so that no write-back runs during a measurement. */
  static void create(List<String> paths) throws IOException, InterruptedException {
    for (int i = 0; i < paths.size(); i++) {
      Path file = Path.of(paths.get(i));
      if (i % FILES_PER_DIRECTORY == 0) {
        Files.createDirectories(file.getParent());
      }
      Files.createFile(file);
    }
    run("sync");
  }

  /** Fails unless a side has done all of its work. */
  static void removeAfterCheck(Path root, int leaves) throws IOException, InterruptedException {
    Tree tree = NativeFiles.utf8().scan(root, ScanOptions.defaults().withTypesOnly(true));
    if (tree.size() - TreeBench.directories(tree) != leaves) {
      throw new IllegalStateException("The tree has " + tree.size() + " entries");
    }
    NativeFiles.utf8().deleteTree(root);
    run("sync");
  }

  static void run(String... command) throws IOException, InterruptedException {
    int status =
        new ProcessBuilder(command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start()
            .waitFor();
    if (status != 0) {
      throw new IOException(command[0] + " exited with " + status);
    }
  }
}
