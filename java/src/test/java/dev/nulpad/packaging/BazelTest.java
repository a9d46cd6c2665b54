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
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("process")
@Tag("bazel")
class BazelTest {
  @Test
  void theWorkspaceBuildsOffline(@TempDir Path dir) throws Exception {
    Path workspace = ExamplesTest.copy("examples/bazel", dir.resolve("workspace"));
    Files.copy(Path.of(Child.JAR), workspace.resolve("nulpad.jar"));
    Child built =
        Child.run(
            workspace,
            "bazel",
            "--batch",
            "--nohome_rc",
            "--output_user_root=" + dir.resolve("output"),
            "build",
            "--experimental_repository_disable_download",
            "--override_repository=rules_cc=/usr/share/bazel/rules/cc",
            "--override_repository=rules_java=/usr/share/bazel/rules/java",
            "--override_repository=bazel_skylib=/usr/share/bazel/tools/skylib",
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
            "/usr/share/bazel/A-server.jar",
            "/usr/share/java/guava.jar",
            "/usr/share/java/flogger.jar",
            "/usr/share/java/flogger-system-backend.jar");
    setMode(dir, 0755);
    Child.run(
            dir,
            Child.JAVA + "c",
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
            Child.JAVA,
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
    Child.run(dir, "chown", "-R", "4321", ".").succeeded();
    Child doctor =
        Child.run(
            dir,
            "setpriv",
            "--reuid=4321",
            "--regid=4321",
            "--clear-groups",
            "/usr/share/bazel/linux-sandbox",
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
}
