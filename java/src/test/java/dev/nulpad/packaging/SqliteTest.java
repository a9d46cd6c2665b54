package dev.nulpad.packaging;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.Backend;
import dev.nulpad.support.Child;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds {@code examples/sqlite} with its Makefile, and runs {@code SqliteChecks} on it. */
@Tag("process")
@Tag("slow")
@Tag("concurrent")
class SqliteTest {
  @TempDir Path dir;

  @Test
  void throughJni() throws Exception {
    check("jni", Child.JAVA);
  }

  @Test
  void throughFfm() throws Exception {
    check("ffm", Child.javaFrom(22));
  }

  private void check(String form, String java) throws Exception {
    Path jdk = Path.of(java).getParent().getParent();
    ExamplesTest.copy("examples/sqlite", dir);
    assertEquals(
        "\uD83C\uDF35 is stored as F09F8CB5\n",
        Child.run(
                dir,
                List.of("make", "--silent", "--no-print-directory", "demo", "FORM=" + form),
                "JAVA_HOME=" + jdk,
                "NULPAD_JAR=" + Child.JAR,
                "NULPAD_INCLUDE=" + Child.PROJECT.resolve("rust/nulpad-jni/include"))
            .succeeded());
    String path = "build" + File.pathSeparator + System.getProperty("java.class.path");
    Child.run(
            dir,
            jdk.resolve("bin/javac"),
            List.of("-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp", path, "-d", "build"),
            Child.PROJECT.resolve("java/src/test/sqlite/SqliteChecks.java"))
        .succeeded();
    for (Backend backend : Backend.values()) {
      assertEquals(
          backend + "\n",
          Child.run(
                  dir,
                  List.of(java, "-Xcheck:jni", "--enable-native-access=ALL-UNNAMED"),
                  "-Dnulpad.backend=" + (backend == Backend.NATIVE ? "native" : "nio"),
                  List.of("-Djava.library.path=build", "-cp", path, "SqliteChecks", form))
              .succeeded());
    }
  }
}
