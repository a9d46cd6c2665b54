package dev.nulpad.packaging;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.Backend;
import dev.nulpad.support.Child;
import java.io.File;
import java.nio.file.Path;
import java.util.List;

/** The binding in {@code examples/NAME}, built in {@code dir} with the JDK of {@code java}. */
record BindingExample(String name, Path dir, String java) {
  /** Copies the example, and returns what {@code make demo} prints. */
  String makeDemo(String... variables) throws Exception {
    ExamplesTest.copy("examples/" + name, dir);
    return Child.run(
            dir,
            List.of("make", "--silent", "--no-print-directory", "demo"),
            List.of(variables),
            "JAVA_HOME=" + jdk(),
            "NULPAD_JAR=" + Child.JAR,
            "NULPAD_INCLUDE=" + Child.PROJECT.resolve("rust/nulpad-jni/include"))
        .succeeded();
  }

  /** Runs a program from {@code java/src/test/NAME}, which ends by printing its back end. */
  void checkOnEachBackend(String program, String... arguments) throws Exception {
    String path = "build" + File.pathSeparator + System.getProperty("java.class.path");
    Child.run(
            dir,
            jdk().resolve("bin/javac"),
            List.of("-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp", path, "-d", "build"),
            Child.PROJECT.resolve("java/src/test/" + name + "/" + program + ".java"))
        .succeeded();
    for (Backend backend : Backend.values()) {
      assertEquals(
          backend + "\n",
          Child.run(
                  dir,
                  List.of(java, "-Xcheck:jni", "--enable-native-access=ALL-UNNAMED"),
                  "-Dnulpad.backend=" + (backend == Backend.NATIVE ? "native" : "nio"),
                  List.of("-Djava.library.path=build", "-cp", path, program),
                  List.of(arguments))
              .succeeded());
    }
  }

  private Path jdk() {
    return Path.of(java).getParent().getParent();
  }
}
