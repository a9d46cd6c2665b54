package dev.nulpad;

import static dev.nulpad.Support.FILES;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
}
