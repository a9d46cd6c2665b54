package dev.nulpad.parity;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.deepTree;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.wideTree;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.faults.LimitsTest;
import dev.nulpad.support.Child;
import dev.nulpad.trees.VanishingTest;
import java.io.IOException;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The contract tests again, on the java.nio back end. */
@Tag("process")
@Tag("concurrent")
@Order(1)
class BackendsTest {
  @TempDir Path dir;

  private void run(String excluded, Object... launcher) throws Exception {
    Child.junit(
        dir,
        List.of(
            List.of(launcher),
            "-Dnulpad.backend=nio",
            "-XX:TieredStopAtLevel=1",
            "-Djava.io.tmpdir=" + dir),
        "--exclude-tag=process | native | windows" + excluded);
  }

  @Test
  void theContractHoldsThroughJavaNio() throws Exception {
    setMode(dir, 0755);
    run("", Child.JAVA);
  }

  @Test
  @Tag("slow")
  void andOnTheNewestJdkInALocaleWithoutUnicode() throws Exception {
    setMode(dir, 0755);
    String excluded =
        System.getenv("NULPAD_FULL_MATRIX") == null ? " | (any-jvm & !filesystem)" : "";
    run(excluded, "env", "LC_ALL=C", Child.jdks().lastEntry().getValue());
  }

  @Test
  void andOnFileSystemsWithQuirks() throws Exception {
    Child.run(
            dir,
            Child.JAVA,
            "-Dnulpad.backend=nio",
            Child.testOptions(),
            "org.junit.platform.console.ConsoleLauncher",
            "execute",
            "--select-class=" + QuirksTest.class.getName(),
            "--select-class=" + VanishingTest.class.getName(),
            "--fail-if-no-tests")
        .succeeded();
  }

  @Test
  @Tag("slow")
  void levelsPastPathMaxNeedFewDescriptorsAndLittleStack() throws Exception {
    try {
      deepTree(dir.resolve("deep"), 2200);
      wideTree(dir.resolve("deep"), 300, 5);
      Child.scenario(
          dir,
          LimitsTest.class,
          "deep",
          "sh",
          "-c",
          "ulimit -n 256 && exec \"$@\"",
          "sh",
          Child.JAVA,
          "-Xss256k",
          "-Xmx64m",
          "-Dlevels=2200",
          "-Dnulpad.backend=nio");
    } finally {
      FILES.deleteTreesBelow(dir.toString());
    }
  }

  /** Each call on each odd spelling, in a JVM of each kind. The two must print the same. */
  @Test
  void bothBackEndsGiveTheSameOutcomes() throws Exception {
    List<List<String>> outcomes = new ArrayList<>();
    for (String backend : List.of("native", "nio")) {
      Path home = Files.createDirectory(dir.resolve(backend));
      String java = Child.jdks().lastEntry().getValue();
      outcomes.add(
          Child.scenario(
                  home, BackendsTest.class, "printOutcomes", java, "-Dnulpad.backend=" + backend)
              .lines()
              .toList());
    }
    assertTrue(outcomes.get(0).size() > 500);
    List<String> differing =
        IntStream.range(0, outcomes.get(0).size())
            .filter(line -> !outcomes.get(0).get(line).equals(outcomes.get(1).get(line)))
            .mapToObj(line -> "\n" + outcomes.get(0).get(line) + "\n" + outcomes.get(1).get(line))
            .toList();
    assertEquals(List.of(), differing);
  }

  private interface Call {
    Object run(String path) throws IOException;
  }

  private interface Effect {
    void run(String path) throws IOException;
  }

  private static Call effect(Effect effect) {
    return path -> {
      effect.run(path);
      return "done";
    };
  }

  static void printOutcomes(Path home) throws IOException {
    Path root = home.resolve("t");
    String other = root + "/other";
    Map<String, Call> calls = new LinkedHashMap<>();
    calls.put("stat", path -> FILES.stat(path).type());
    calls.put("lstat", path -> FILES.lstat(path).type());
    calls.put("exists", FILES::exists);
    calls.put("access", path -> FILES.access(path, AccessMode.READ));
    calls.put("readlink", FILES::readlink);
    calls.put("realpath", FILES::realpath);
    calls.put("readdir", path -> FILES.readdir(path).size());
    calls.put("read", path -> FILES.readAllBytes(path).length);
    calls.put("mkdir", path -> FILES.mkdir(path, 01750));
    calls.put("remove", FILES::remove);
    calls.put("scan", path -> FILES.scan(path).size());
    calls.put("statAll", path -> FILES.statAll(List.of(path)).error(0));
    calls.put("getxattr", path -> FILES.getxattr(path, "user.a"));
    calls.put("mkdirs", effect(path -> FILES.mkdirs(path, 0750)));
    calls.put("unlink", effect(FILES::unlink));
    calls.put("rmdir", effect(FILES::rmdir));
    calls.put("chmod", effect(path -> FILES.chmod(path, 02711)));
    calls.put("truncate", effect(path -> FILES.truncate(path, 9)));
    calls.put("fsync", effect(FILES::fsync));
    calls.put("write", effect(path -> FILES.write(path, new byte[1])));
    calls.put("writeAtomically", effect(path -> FILES.writeAtomically(path, new byte[1])));
    calls.put("symlink", effect(path -> FILES.symlink("a//b/", path)));
    calls.put("link", effect(path -> FILES.link(other, path)));
    calls.put("copy to", effect(path -> FILES.copy(other, path)));
    calls.put("rename from", effect(path -> FILES.rename(path, root + "/new")));
    calls.put("rename to", effect(path -> FILES.rename(other, path)));
    calls.put("renameNoReplace", effect(path -> FILES.renameNoReplace(path, root + "/new")));
    calls.put("openDirectory", effect(path -> FILES.openDirectory(path).close()));
    calls.put("deleteTree", effect(FILES::deleteTree));
    calls.put("deleteTreesBelow", effect(FILES::deleteTreesBelow));
    for (Map.Entry<String, Call> call : calls.entrySet()) {
      for (String name :
          List.of(
              "file",
              "full",
              "empty",
              "toFile",
              "toFull",
              "dangling",
              "loop",
              "absent",
              "n".repeat(256))) {
        for (String ending : List.of("", "/", "/x")) {
          FILES.deleteTree(root.toString());
          for (String file : List.of("file", "other", "full/file")) {
            touch(root, file);
          }
          Files.createDirectory(root.resolve("empty"));
          for (String link :
              List.of("toFile file", "toFull full", "dangling nowhere", "loop loop")) {
            Files.createSymbolicLink(root.resolve(link.split(" ")[0]), Path.of(link.split(" ")[1]));
          }
          Object outcome;
          try {
            outcome = call.getValue().run(root + "/" + name + ending);
          } catch (IOException failure) {
            outcome = failure + " " + Errno.of(failure);
          }
          String line =
              call.getKey()
                  + " "
                  + name
                  + ending
                  + ": "
                  + outcome
                  + " "
                  + snapshot(root).hashCode();
          System.out.println(line.replace(root.toString(), "").replace("n".repeat(256), "LONG"));
        }
      }
    }
  }
}
