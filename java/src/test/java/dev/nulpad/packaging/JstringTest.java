package dev.nulpad.packaging;

import static dev.nulpad.support.Child.assertContains;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.support.Child;
import dev.nulpad.support.Snippets;
import java.io.File;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Native code that is handed a {@code jstring}: the C library, the crate, and their page. */
@Tag("process")
@Tag("slow")
@Tag("concurrent")
@Execution(ExecutionMode.SAME_THREAD)
class JstringTest {
  private static final String JAVAC = System.getProperty("java.home") + "/bin/javac";

  @TempDir static Path home;

  private static Path origin;

  @TempDir Path dir;

  @BeforeAll
  static void commit() throws Exception {
    origin = ExamplesTest.commitACopy(home.resolve("origin"));
  }

  @Test
  void rustThroughAGitDependency() throws Exception {
    ExamplesTest.copy("examples/rust-jni", dir);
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
    ExamplesTest.copy("examples/c-jni", dir);
    Child.run(
            dir,
            "make",
            "NULPAD=" + Child.PROJECT.resolve("build/c"),
            "JAVA_HOME=" + System.getProperty("java.home"))
        .succeeded();
    checkJniLibrary(".");
    Child.scenario(dir, JstringTest.class, "twoBuffers", Child.JAVA, "-Djava.library.path=.");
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
    Path check = Child.PROJECT.resolve("java/src/test/resources/NamesCheck.java");
    Child.run(dir, JAVAC, "--release", "8", "-Xlint:-options", "-d", "classes", "Names.java", check)
        .succeeded();
    List<String> paths = List.of("-Djava.library.path=" + libraries, "-cp", "classes");
    List<String> access = List.of("--enable-native-access=ALL-UNNAMED");
    List<List<?>> jvms = new ArrayList<>();
    for (String java : Child.jdks().values()) {
      for (String option :
          List.of("-XX:+CompactStrings", "-XX:-CompactStrings", "-Dnulpad.strings=portable")) {
        jvms.add(List.of(java, access, option));
      }
    }
    // Set by ./dev old-java.
    String oldJavas = System.getenv("NULPAD_OLD_JAVAS");
    for (String java : oldJavas == null ? new String[0] : oldJavas.split(File.pathSeparator)) {
      jvms.add(List.of(java));
    }
    for (List<?> jvm : jvms) {
      assertEquals(
          "All agree.\n", Child.run(dir, jvm, "-Xcheck:jni", paths, "NamesCheck").succeeded());
    }
    assertEquals(
        "caf\u00E9 is 5 bytes\n",
        Child.run(dir, Child.JAVA, access, paths, "Names", "caf\u00E9").succeeded());
  }
}
