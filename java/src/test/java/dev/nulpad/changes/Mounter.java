package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Mounts.tool;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Probe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Makes, swaps and removes mounts at random, and writes to what they show. */
final class Mounter {
  static final long BIND = 4096;

  private final Path home;
  private final List<Path> points;
  private final List<String> kinds;
  private final Random random;
  private final Map<Path, String> mounted = new HashMap<>();
  private int serial;

  /** Each kind is {@code tmpfs}, {@code bind}, or one of {@link #makeImages}. A file is bound. */
  Mounter(Path home, List<Path> points, List<String> kinds, Random random) {
    this.home = home;
    this.points = points;
    this.kinds = kinds;
    this.random = random;
  }

  /** Makes {@code KIND0} and {@code KIND1}, which differ only in the contents of {@code a.c}. */
  static void makeImages(Path home, String kind) throws Exception {
    for (int version = 0; version < 2; version++) {
      Path files = write(home, "files/a.c", "text" + version).getParent();
      write(files, "b.c", "same");
      if (kind.equals("erofs")) {
        tool(home, "mkfs.erofs", "-T0", kind + version, files);
      } else {
        tool(home, "mksquashfs", files, kind + version, "-all-time", "0", "-processors", "1");
      }
    }
  }

  /** Returns what it did. */
  String edit() throws Exception {
    Path point = points.get(random.nextInt(points.size()));
    String kind = mounted.get(point);
    int choice = random.nextInt(5);
    if (kind == null) {
      kind = Files.isDirectory(point) ? kinds.get(random.nextInt(kinds.size())) : "bind";
      mount(point, kind);
      return "mount " + kind + " at " + home.relativize(point);
    } else if (choice < 2 && List.of("bind", "tmpfs").contains(kind)) {
      fill(kind.equals("bind") ? source(point) : point, Files.isDirectory(point));
      return "write to " + kind + " at " + home.relativize(point);
    }
    assertEquals(0, Probe.unmount(point.toString()));
    mounted.remove(point);
    if (choice < 4) {
      mount(point, kind);
    }
    return (choice < 4 ? "swap " : "unmount ") + kind + " at " + home.relativize(point);
  }

  private void mount(Path point, String kind) throws Exception {
    if (kind.equals("bind")) {
      // Replacing the directory above sends no event to what was shown before.
      Path above = Files.createDirectories(source(point).getParent());
      Files.move(above, home.resolve("old" + ++serial));
      fill(source(point), Files.isDirectory(point));
      assertEquals(0, Probe.mount(source(point).toString(), point.toString(), BIND));
    } else if (kind.equals("tmpfs")) {
      assertEquals(0, Probe.mount("none", point.toString(), 0));
      fill(point, true);
    } else {
      // Each point has an image of its own, or one directory would be shown twice.
      Path image = home.resolve("image" + ++serial);
      tool(
          home,
          "mount",
          "-o",
          "loop,ro",
          Files.copy(home.resolve(kind + random.nextInt(2)), image),
          point);
    }
    mounted.put(point, kind);
  }

  private Path source(Path point) {
    return home.resolve("up" + points.indexOf(point) + "/from");
  }

  /** A file's text serves as an ignore rule too. */
  private void fill(Path path, boolean isDirectory) throws IOException {
    String name = "abc".charAt(random.nextInt(3)) + ".c";
    write(path, isDirectory ? name : "", isDirectory ? "text" + random.nextInt(4) : name);
  }
}
