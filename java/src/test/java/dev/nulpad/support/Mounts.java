package dev.nulpad.support;

import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.withOwnMounts;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.function.ThrowingConsumer;

/**
 * Real file systems, each in a mount namespace of its own. A test is skipped where one cannot be
 * had.
 */
public final class Mounts {
  private Mounts() {}

  /**
   * Runs {@code body} with a file system at {@code home/mount}. For overlayfs and FUSE, what {@code
   * home/backing} holds shows through.
   *
   * @param kind {@code tmpfs OPTIONS}, {@code overlay}, {@code ext4}, {@code btrfs}, {@code xfs},
   *     {@code exfat}, whose names ignore case, or {@code fuse} and the quirks of {@code quirkfs.c}
   */
  public static void with(Path home, String kind, ThrowingConsumer<Path> body) throws Throwable {
    List<String> words = List.of(kind.split(" "));
    Path backing = Files.createDirectories(home.resolve("backing"));
    Path point = Files.createDirectories(home.resolve("mount"));
    // Tests that give up root must still reach it.
    setMode(home, 0755);
    withOwnMounts(
        () -> {
          Process server = null;
          switch (words.get(0)) {
            case "tmpfs" -> tool(home, "mount", "-t", "tmpfs", "-o", words.get(1), "none", point);
            case "exfat" -> {
              tool(home, "truncate", "-s", "64M", "image");
              tool(home, "mkfs.exfat", "image");
              tool(home, "mount", "-t", "exfat-fuse", "-o", "loop", "image", point);
            }
            case "overlay" -> {
              Files.createDirectories(home.resolve("upper"));
              Files.createDirectories(home.resolve("work"));
              tool(
                  home,
                  "mount",
                  "-t",
                  "overlay",
                  "-o",
                  "lowerdir=backing,upperdir=upper,workdir=work",
                  "none",
                  point);
            }
            case "fuse" -> {
              String program = Child.testNative("quirkfs");
              assumeTrue(Files.exists(Path.of(program)), "needs libfuse3");
              server = Child.launch(home, program, backing, point, words.subList(1, words.size()));
              assumeTrue("mounted".equals(server.inputReader().readLine()), "needs FUSE");
            }
            default -> {
              tool(home, "truncate", "-s", "1G", "image");
              tool(home, "mkfs." + kind, "-q", "image");
              tool(home, "mount", "-o", "loop", "image", point);
            }
          }
          try {
            body.accept(point);
          } finally {
            Child.run(home, "umount", "--lazy", point).succeeded();
            if (server != null) {
              server.destroyForcibly().waitFor();
            }
          }
        });
  }

  /** Skips the test if the tool is missing or fails. */
  public static String tool(Path directory, Object... words)
      throws IOException, InterruptedException {
    Child child = Child.run(directory, "env", List.of(words));
    assumeTrue(child.status() == 0, child.output());
    return child.output();
  }
}
