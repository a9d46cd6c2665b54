package dev.nulpad.safety.stage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.support.Child;
import dev.nulpad.support.Probe;
import dev.nulpad.support.Support;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Runs a JVM in a chroot and a mount namespace of its own. All that it can write is tmpfs, so no
 * generated link or {@code ..} leads a faulty call to a real file.
 */
public final class Jail {
  static final long BIND = 4096;

  private static final long REMOUNT_READ_ONLY = BIND | 32 | 1;
  private static final String MARKER = "nulpad-jail";

  private Jail() {}

  /** Runs {@code main}, which must exit with 0, and hands on each line that it prints. */
  public static void run(Path root, Class<?> main, List<?> arguments, Consumer<String> lines)
      throws Throwable {
    Support.withOwnMounts(
        () -> {
          furnish(root);
          Process jvm =
              Child.launch(
                  root,
                  List.of("unshare", "--root=" + root, "--wd=" + Stage.NEAR),
                  List.of(Child.JAVA, "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx256m"),
                  // The JVM must read no file where it holds off a collection, as it does for a
                  // container's limits.
                  "-XX:-UseContainerSupport",
                  Child.testOptions(),
                  main.getName(),
                  arguments);
          try (BufferedReader output = jvm.inputReader()) {
            output.lines().forEach(lines);
            assertEquals(0, jvm.waitFor());
          } finally {
            jvm.destroyForcibly();
          }
        });
  }

  static void requireInside() {
    assertTrue(Files.exists(Path.of("/", MARKER)), "this deletes files, and runs only in its jail");
  }

  private static void furnish(Path root) throws IOException {
    assertEquals(0, Probe.mount("none", root.toString(), 0));
    Files.setAttribute(root, "unix:mode", 0755);
    Files.createFile(root.resolve(MARKER));
    for (String writable : List.of(Stage.NEAR, Stage.FAR, "/tmp")) {
      assertEquals(
          0, Probe.mount("none", Files.createDirectory(Path.of(root + writable)).toString(), 0));
    }
    assumeTrue(
        Probe.setxattr(root + Stage.NEAR, Entry.XATTR, new byte[1]) == 0,
        "needs user attributes on tmpfs, which Linux has from 6.6");
    List<String> needed =
        new ArrayList<>(List.of("/usr", "/bin", "/lib", "/lib64", "/etc", "/proc"));
    needed.add(System.getProperty("java.home"));
    needed.addAll(
        List.of(
            System.getProperty("test.probe"),
            System.getProperty("test.jar"),
            "/dev/fuse",
            Child.testNative("quirkfs")));
    needed.addAll(List.of(System.getProperty("java.class.path").split(File.pathSeparator)));
    for (String path : needed) {
      showReadOnly(Path.of(path), Path.of(root + path));
    }
    assertEquals(0, Probe.mount("none", root.toString(), REMOUNT_READ_ONLY));
  }

  private static void showReadOnly(Path original, Path point) throws IOException {
    if (!Files.exists(original) || Files.exists(point)) {
      return;
    }
    Files.createDirectories(point.getParent());
    if (Files.isDirectory(original)) {
      Files.createDirectory(point);
    } else {
      Files.createFile(point);
    }
    assertEquals(0, Probe.mount(original.toString(), point.toString(), BIND));
    assertEquals(0, Probe.mount("none", point.toString(), REMOUNT_READ_ONLY));
  }
}
