package dev.nulpad.packaging;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.setMode;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.support.Child;
import dev.nulpad.support.Probe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("process")
@Tag("bazel")
class BazelTest {
  /** A link to Bazel's own files, at the top of the conda environment from {@code ./dev bazel}. */
  private static final Path UNPACKED = Path.of(System.getProperty("test.bazel", "."));

  private static final Path CONDA = UNPACKED.resolve("..").normalize();
  private static final Path JDK = CONDA.resolve("lib/jvm");

  @Test
  void theWorkspaceBuildsOffline(@TempDir Path dir) throws Exception {
    Path workspace = ExamplesTest.copy("examples/bazel", dir.resolve("workspace"));
    Files.copy(Path.of(Child.JAR), workspace.resolve("nulpad.jar"));
    Child built =
        Child.run(
            workspace,
            CONDA.resolve("bin/bazel-real"),
            "--batch",
            "--ignore_all_rc_files",
            "--server_javabase=" + JDK,
            "--host_jvm_args=-XX:TieredStopAtLevel=1",
            // Only the copy that conda unpacked finds its libraries.
            "--install_base=" + UNPACKED.toRealPath(),
            "--output_user_root=" + dir.resolve("output"),
            "build",
            OfflineBazel.options(UNPACKED, dir.resolve("offline")),
            "--action_env=PATH",
            "//:manifest");
    assertEquals(0, built.status(), built.output());
    assertEquals(
        "data/greeting.txt 6\n", Files.readString(workspace.resolve("bazel-bin/manifest.txt")));
    // Bazel leaves read-only directories.
    FILES.deleteTreesBelow(dir.toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"globs native", "globs nio", "operations native", "operations nio"})
  void bazelsOwnCodeGivesTheSameOnNulpad(String check, @TempDir Path dir) throws Exception {
    String classPath =
        String.join(
            ":",
            System.getProperty("java.class.path"),
            dir + "/classes",
            UNPACKED + "/A-server.jar");
    setMode(dir, 0755);
    Child.run(
            dir,
            JDK.resolve("bin/javac"),
            "-encoding",
            "UTF-8",
            "-proc:none",
            "-nowarn",
            "-d",
            "classes",
            "-cp",
            classPath,
            Child.PROJECT.resolve("examples/bazel-vfs/NulpadFileSystem.java"),
            Child.PROJECT.resolve("java/src/test/bazel/BazelPeers.java"))
        .succeeded();
    String[] words = check.split(" ");
    // Without -Xcheck:jni, which Bazel's own library does not satisfy.
    Child.run(
            dir,
            JDK.resolve("bin/java"),
            "--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED",
            "--add-opens=java.base/java.lang=ALL-UNNAMED",
            "-Dnulpad.backend=" + words[1],
            "-Djava.io.tmpdir=" + dir,
            Child.testOptions().stream().filter(option -> !option.equals("-Xcheck:jni")).toList(),
            "-cp",
            classPath,
            Child.class.getName(),
            "dev.nulpad.BazelPeers",
            words[0],
            Files.createDirectory(dir.resolve("work")))
        .succeeded();
  }

  @Test
  void anOrdinaryUserLoadsItInBazelsSandbox(@TempDir Path dir) throws Exception {
    assumeTrue(Probe.uid() == 0, "becoming another user needs root");
    Files.copy(Path.of(Child.JAR), dir.resolve("nulpad.jar"));
    copySandbox(dir);
    Child.run(dir, "chown", "-R", "4321", ".").succeeded();
    Child doctor =
        Child.run(
            dir,
            "setpriv",
            "--reuid=4321",
            "--regid=4321",
            "--clear-groups",
            "env",
            "LD_LIBRARY_PATH=" + dir,
            "./linux-sandbox",
            "-W",
            dir,
            "--",
            Child.JAVA,
            "-XX:-UsePerfData",
            "-Djava.io.tmpdir=" + dir,
            "-jar",
            "nulpad.jar",
            "doctor");
    assertContains(doctor.succeeded(), "back end: native");
  }

  /** With its libraries, because another user may not be able to reach the checkout. */
  private static void copySandbox(Path to) throws Exception {
    Path sandbox = Files.copy(UNPACKED.resolve("linux-sandbox"), to.resolve("linux-sandbox"));
    String needed =
        Child.run(to, "env", "LD_LIBRARY_PATH=" + CONDA + "/lib", "ldd", sandbox).succeeded();
    for (Matcher library = Pattern.compile("(\\S+) => (.+) \\(0x").matcher(needed);
        library.find(); ) {
      if (Path.of(library.group(2)).startsWith(CONDA)) {
        Files.copy(Path.of(library.group(2)), to.resolve(library.group(1)));
      }
    }
  }
}
