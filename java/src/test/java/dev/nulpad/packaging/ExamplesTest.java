package dev.nulpad.packaging;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.raw;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.internal.Version;
import dev.nulpad.support.Child;
import dev.nulpad.support.Snippets;
import java.io.File;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Uses the project as each kind of user does: from a fresh clone, in a temporary directory. */
@Tag("process")
@Tag("slow")
@Tag("concurrent")
@Execution(ExecutionMode.SAME_THREAD)
class ExamplesTest {
  private static final String JAVAC = System.getProperty("java.home") + "/bin/javac";
  private static final String LISTED = "caf\u00E9 FILE 5\n";

  @TempDir static Path home;

  private static Path origin;
  private static Path clone;
  private static Path artifacts;
  private static String repositoryOption;

  @TempDir Path dir;

  /** The working tree is committed to a repository of its own, so that edits count too. */
  @BeforeAll
  static void cloneAndInstall() throws Exception {
    origin = copy("", home.resolve("origin"));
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
    Child.run(home, "git", "clone", "--quiet", origin.toUri(), "clone").succeeded();
    clone = home.resolve("clone");
    repositoryOption = "-Dmaven.repo.local=" + home.resolve("repository");
    artifacts = home.resolve("repository/dev/nulpad/nulpad/" + Version.NUMBER);
    Child.run(clone, "sh", "-c", "umask 077 && exec ./dev install \"$0\"", repositoryOption)
        .succeeded();
    Files.writeString(raw(Files.createDirectory(home.resolve("listed")), "caf%C3%A9"), "12345");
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

  @Test
  void rustThroughAGitDependency() throws Exception {
    copy("examples/rust-jni", dir);
    Path manifest = dir.resolve("Cargo.toml");
    String withPath = Files.readString(manifest);
    assertContains(withPath, "path = \"../../rust/nulpad-jni\"");
    Files.writeString(
        manifest,
        withPath.replace("path = \"../../rust/nulpad-jni\"", "git = \"" + origin.toUri() + "\""));
    shareDependencies(dir);
    Child.run(dir, "cargo", "build", "--quiet").succeeded();
    checkJniLibrary("target/debug");
  }

  @Test
  void theJniPageWorksAsPasted() throws Exception {
    for (String crate : List.of("greeter", "echo")) {
      shareDependencies(Files.createDirectory(dir.resolve(crate)));
    }
    String page =
        Files.readString(Child.PROJECT.resolve("docs/jni.md"))
            .replace("URL of this repository", origin.toUri().toString());
    List<String> variables =
        List.of(
            "JAVA_HOME=" + System.getProperty("java.home"),
            "NULPAD=" + Child.PROJECT,
            "NULPAD_JAR=" + Child.JAR);
    assertEquals(4, Snippets.paste(page, dir, variables));
  }

  /** Gives a crate our locked versions, and a target directory where they are compiled once. */
  private static void shareDependencies(Path crate) throws IOException {
    Files.copy(origin.resolve("Cargo.lock"), crate.resolve("Cargo.lock"));
    Files.createSymbolicLink(
        crate.resolve("target"), Files.createDirectories(home.resolve("target")));
  }

  @Test
  void cAndCpp() throws Exception {
    copy("examples/c-jni", dir);
    Child.run(
            dir,
            "make",
            "NULPAD=" + Child.PROJECT.resolve("build/c"),
            "JAVA_HOME=" + System.getProperty("java.home"))
        .succeeded();
    checkJniLibrary(".");
    Child.scenario(dir, ExamplesTest.class, "twoBuffers", Child.JAVA, "-Djava.library.path=.");
  }

  /** Both are released at one label, also when the second was never filled. */
  static void twoBuffers(Path dir) throws Throwable {
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {dir.resolve("classes").toUri().toURL()})) {
      MethodHandle same =
          MethodHandles.publicLookup()
              .unreflect(
                  loader.loadClass("Names").getMethod("sameBytes", String.class, String.class));
      for (String text : List.of("a", "a".repeat(20_000))) {
        assertTrue((boolean) same.invoke(text, text));
        assertThrows(IllegalArgumentException.class, () -> same.invoke("\0", text));
        assertThrows(IllegalArgumentException.class, () -> same.invoke(text, "\0"));
      }
    }
  }

  /** Both JNI examples implement the same {@code Names} class. */
  private void checkJniLibrary(String libraries) throws Exception {
    Child.run(dir, JAVAC, "--release", "17", "-encoding", "UTF-8", "-d", "classes", "Names.java")
        .succeeded();
    for (String java : Child.jdks().values()) {
      for (String option :
          List.of("-XX:+CompactStrings", "-XX:-CompactStrings", "-Dnulpad.strings=portable")) {
        Child.scenario(
            dir,
            ExamplesTest.class,
            "exerciseNames",
            java,
            option,
            "-Djava.library.path=" + libraries);
      }
    }
    assertEquals(
        "caf\u00E9 is 5 bytes\n",
        Child.run(
                dir,
                Child.JAVA,
                "--enable-native-access=ALL-UNNAMED",
                "-Djava.library.path=" + libraries,
                "-cp",
                "classes",
                "Names",
                "caf\u00E9")
            .succeeded());
  }

  static void exerciseNames(Path dir) throws Throwable {
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {dir.resolve("classes").toUri().toURL()})) {
      Class<?> names = loader.loadClass("Names");
      MethodHandle size =
          MethodHandles.publicLookup().unreflect(names.getMethod("utf8Size", String.class));
      MethodHandle reread =
          MethodHandles.publicLookup().unreflect(names.getMethod("utf8AsLatin1", String.class));
      MethodHandle back =
          MethodHandles.publicLookup().unreflect(names.getMethod("latin1AsUtf8", String.class));
      for (String letter : List.of("a", "\u00E9", "\u6F22", "\uD83C\uDF35", "a\uD83D\uDC80")) {
        for (int count :
            new int[] {
              0, 1, 19, 20, 31, 32, 39, 40, 96, 1023, 1024, 2047, 2048, 4095, 4096, 20_000
            }) {
          String text = letter.repeat(count);
          String asBytes = new String(bytes(text), ISO_8859_1);
          assertEquals(asBytes.length(), (int) size.invoke(text));
          assertEquals(asBytes, (String) reread.invoke(text));
          assertEquals(text, (String) back.invoke(asBytes));
          assertEquals(
              "NUL character at index " + text.length(),
              assertThrows(IllegalArgumentException.class, () -> size.invoke(text + "\0"))
                  .getMessage());
        }
      }
      assertEquals("a\uDCFF", (String) back.invoke("a\u00FF"));
      assertEquals(
          "Character outside Latin-1 at index 1",
          assertThrows(IllegalArgumentException.class, () -> back.invoke("a\u03A9")).getMessage());
      assertEquals(
          "Lone surrogate at index 0",
          assertThrows(IllegalArgumentException.class, () -> reread.invoke("\uD83C")).getMessage());
      for (MethodHandle call : List.of(size, reread, back)) {
        assertThrows(NullPointerException.class, () -> call.invoke((String) null));
      }
    }
  }
}
