package dev.nulpad.packaging;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.raw;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.internal.Version;
import dev.nulpad.support.Child;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Uses the project as a Java user does: installed from a fresh clone, in a temporary directory. */
@Tag("process")
@Tag("release")
@Tag("concurrent")
@Execution(ExecutionMode.SAME_THREAD)
class ExamplesTest {
  private static final String LISTED = "caf\u00E9 FILE 5\n";

  @TempDir static Path home;

  private static Path clone;
  private static Path artifacts;
  private static String repositoryOption;

  @TempDir Path dir;

  @BeforeAll
  static void cloneAndInstall() throws Exception {
    Path origin = commitACopy(home.resolve("origin"));
    Child.run(home, "git", "clone", "--quiet", origin.toUri(), "clone").succeeded();
    clone = home.resolve("clone");
    repositoryOption = "-Dmaven.repo.local=" + home.resolve("repository");
    artifacts = home.resolve("repository/dev/nulpad/nulpad/" + Version.NUMBER);
    Child.run(clone, "sh", "-c", "umask 077 && exec ./dev install \"$0\"", repositoryOption)
        .succeeded();
    Files.writeString(raw(Files.createDirectory(home.resolve("listed")), "caf%C3%A9"), "12345");
  }

  /** Commits the working tree to a repository of its own, so that edits count too. */
  static Path commitACopy(Path origin) throws Exception {
    copy("", origin);
    Child.run(origin, "git", "init", "--quiet").succeeded();
    Child.run(origin, "git", "add", "--all").succeeded();
    Child.run(
            origin,
            "git",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@localhost",
            "-c",
            "commit.gpgsign=false",
            "commit",
            "--quiet",
            "-m",
            "All")
        .succeeded();
    return origin;
  }

  /** Copies the project's files below {@code prefix}, without what builds have left there. */
  static Path copy(String prefix, Path to) throws IOException {
    Path from = Child.PROJECT.resolve(prefix);
    Files.walkFileTree(
        from,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes)
              throws IOException {
            if (!directory.equals(from)
                && directory.getFileName().toString().matches("\\.git|\\.gradle|build|target")) {
              return FileVisitResult.SKIP_SUBTREE;
            }
            Files.createDirectories(to.resolve(from.relativize(directory)));
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
              throws IOException {
            if (!file.endsWith(".git")) {
              Files.copy(file, to.resolve(from.relativize(file)), NOFOLLOW_LINKS);
            }
            return FileVisitResult.CONTINUE;
          }
        });
    return to;
  }

  private static Path artifact(String ending) {
    return artifacts.resolve("nulpad-" + Version.NUMBER + ending);
  }

  @Test
  void aFreshCloneInstallsTheSameJarWithSourcesAndJavadoc() throws IOException {
    assertEquals(-1, Files.mismatch(Path.of(Child.JAR), artifact(".jar")));
    String pom = Files.readString(artifact(".pom"));
    assertContains(
        pom, "<groupId>dev.nulpad</groupId>", "<name>nulpad</name>", "<description>", "<license>");
    assertFalse(pom.contains("<dependency>"));
    try (FileSystem sources = FileSystems.newFileSystem(artifact("-sources.jar"));
        FileSystem docs = FileSystems.newFileSystem(artifact("-javadoc.jar"))) {
      assertTrue(Files.exists(sources.getPath("dev/nulpad/NativeFiles.java")));
      assertTrue(Files.exists(docs.getPath("dev.nulpad/dev/nulpad/NativeFiles.html")));
    }
  }

  @Test
  void maven() throws Exception {
    copy("examples/maven", dir);
    Child built = Child.run(dir, "mvn", "--quiet", "--batch-mode", repositoryOption, "compile");
    assertEquals(0, built.status(), built.output());
    runsOnBothPaths("target/classes");
  }

  @Test
  void gradle() throws Exception {
    copy("examples/gradle", dir);
    Child built = Child.run(dir, "gradle", "--quiet", "--no-daemon", repositoryOption, "classes");
    assertEquals(0, built.status(), built.output());
    runsOnBothPaths("build/classes/java/main");
  }

  private void runsOnBothPaths(String classes) throws Exception {
    String path = classes + File.pathSeparator + artifact(".jar");
    for (String java : Child.jdks().values()) {
      assertEquals(
          LISTED,
          Child.run(
                  dir,
                  java,
                  "--enable-native-access=ALL-UNNAMED",
                  "-cp",
                  path,
                  "example.ListTree",
                  home.resolve("listed"))
              .succeeded());
      assertEquals(
          LISTED,
          Child.run(
                  dir,
                  java,
                  "--enable-native-access=dev.nulpad",
                  "-p",
                  path,
                  "-m",
                  "example/example.ListTree",
                  home.resolve("listed"))
              .succeeded());
    }
  }

  @Test
  void theCratesCanBePackaged() throws Exception {
    Child.run(clone, "cargo", "package", "--quiet", "-p", "nulpad", "-p", "nulpad-jni").succeeded();
    assertTrue(
        Files.exists(clone.resolve("target/package/nulpad-jni-" + Version.NUMBER + ".crate")));
  }
}
