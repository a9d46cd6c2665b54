package dev.nulpad.support;

import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.hex;
import static dev.nulpad.support.Support.isNative;
import static dev.nulpad.support.Support.randomTree;
import static dev.nulpad.support.Support.raw;
import static dev.nulpad.support.Support.setMode;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.nulpad.files.ContentsTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Trees with everything that a copy must keep, and descriptions to compare them by. */
public final class Trees {
  private Trees() {}

  public static void rich(Path root, int seed, int entries) throws Exception {
    Random random = new Random(seed);
    randomTree(root, random, entries);
    Files.write(raw(root, "not-utf8-%FF"), ContentsTest.randomBytes(200_000));
    Files.createSymbolicLink(raw(root, "link-%E9"), raw(root, "nowhere-%E9"));
    Files.createDirectory(root.resolve("empty"));
    if (isNative()) {
      Support.mkfifo(root + "/pipe");
    }
    List<Path> all;
    try (Stream<Path> walk = Files.walk(root)) {
      all = walk.sorted(Comparator.reverseOrder()).toList();
    }
    for (Path entry : all) {
      boolean isDirectory = Files.isDirectory(entry, NOFOLLOW_LINKS);
      if (isDirectory || Files.isRegularFile(entry, NOFOLLOW_LINKS)) {
        if (random.nextInt(4) == 0) {
          Files.setAttribute(entry, "user:note", bytes("n" + random.nextInt(9)));
        }
        if (random.nextInt(4) == 0 && Probe.uid() == 0) {
          Files.setAttribute(entry, "unix:uid", 1234);
        }
        Files.setLastModifiedTime(
            entry, FileTime.from(random.nextLong(1L << 60), TimeUnit.NANOSECONDS));
        int[] modes =
            isDirectory
                ? new int[] {0755, 0555, 0700, 01777, 02775}
                : new int[] {0644, 0444, 0777, 0600, 04755};
        setMode(entry, modes[random.nextInt(modes.length)]);
      }
    }
  }

  /** What {@code cp -a} keeps, of the root too. */
  public static Map<String, String> describe(Path root) throws IOException {
    Map<String, String> entries = new TreeMap<>();
    try (Stream<Path> all = Files.walk(root)) {
      for (Path entry : all.toList()) {
        Map<String, Object> facts =
            new TreeMap<>(
                Files.readAttributes(entry, "unix:mode,uid,gid,lastModifiedTime", NOFOLLOW_LINKS));
        if (Files.isRegularFile(entry, NOFOLLOW_LINKS)
            || Files.isDirectory(entry, NOFOLLOW_LINKS)) {
          Files.readAttributes(entry, "user:*")
              .forEach((name, value) -> facts.put(name, hex((byte[]) value)));
          facts.put(
              "holds", Files.isDirectory(entry) ? "" : Arrays.hashCode(Files.readAllBytes(entry)));
        } else {
          facts.put(
              "holds",
              Files.isSymbolicLink(entry) ? LATIN1.fromPath(Files.readSymbolicLink(entry)) : "");
          // java.nio sets the times of links to the microsecond.
          facts.computeIfPresent(
              "lastModifiedTime",
              (key, time) -> isNative() ? time : ((FileTime) time).to(TimeUnit.MICROSECONDS));
        }
        entries.put(LATIN1.fromPath(root.relativize(entry)), facts.toString());
      }
    }
    return entries;
  }
}
