package dev.nulpad.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A finished child process, with both of its output streams in one. */
public record Child(int status, String output) {
  public static final String JAR = System.getProperty("test.jar");
  public static final Path PROJECT = Path.of(System.getProperty("test.project", ""));
  public static final String JAVA = System.getProperty("java.home") + "/bin/java";

  /** The {@code java} of each JDK that the build found, by feature release. */
  public static TreeMap<Integer, String> jdks() {
    TreeMap<Integer, String> jdks = new TreeMap<>();
    for (String jdk : System.getProperty("test.jdks").split(File.pathSeparator)) {
      jdks.put(Integer.parseInt(jdk.split("=")[0]), jdk.split("=", 2)[1] + "/bin/java");
    }
    return jdks;
  }

  /** A program or library that the build made from {@code src/test/c}. */
  public static String testNative(String name) {
    return Path.of(System.getProperty("test.probe")).resolveSibling(name).toString();
  }

  public static String javaFrom(int release) {
    assumeTrue(jdks().lastKey() >= release, "needs JDK " + release + " or later");
    return jdks().lastEntry().getValue();
  }

  public static void assumeCollector(Path directory, String java, List<String> options)
      throws IOException, InterruptedException {
    assumeTrue(
        run(directory, java, options, "-version").status() == 0, "this JDK lacks that collector");
  }

  /** Each word is a list, or something whose text is one argument. */
  public static Child run(Path directory, Object... words)
      throws IOException, InterruptedException {
    Process process = launch(directory, words);
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Child(process.waitFor(), output);
  }

  public static Process launch(Path directory, Object... words) throws IOException {
    assumeTrue(!Boolean.getBoolean("test.emulated"), "an emulator can hang when it forks");
    List<String> command = flatten(List.of(words)).toList();
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(directory.toFile()).redirectErrorStream(true);
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.matches("CARGO_(TARGET_DIR|ENCODED_RUSTFLAGS)|.*JAVA.*OPTIONS"));
    builder.environment().put("LC_ALL", "C.UTF-8");
    List.of("MAVEN_OPTS", "GRADLE_OPTS")
        .forEach(
            name -> builder.environment().merge(name, " -XX:TieredStopAtLevel=1", String::concat));
    return builder.start();
  }

  private static Stream<String> flatten(Object word) {
    return word instanceof List<?> list
        ? list.stream().flatMap(Child::flatten)
        : Stream.of(word.toString());
  }

  /** The options that give a JVM these tests' classes and settings. */
  public static List<String> testOptions() {
    List<String> options =
        new ArrayList<>(
            List.of(
                "-Xcheck:jni",
                "-ea",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path")));
    System.getProperties()
        .forEach(
            (key, value) -> {
              if (key.toString().startsWith("test.")) {
                options.add("-D" + key + "=" + value);
              }
            });
    return options;
  }

  /**
   * Runs a static method that takes a directory, in a JVM of its own that {@code launcher} starts.
   */
  public static String scenario(Path directory, Class<?> owner, String method, Object... launcher)
      throws IOException, InterruptedException {
    return run(
            directory,
            List.of(launcher),
            testOptions(),
            Child.class.getName(),
            owner.getName(),
            method,
            directory)
        .succeeded();
  }

  /** Runs the chosen tests again, in a JVM that {@code launcher} starts. */
  public static void junit(Path directory, List<?> launcher, String... selection)
      throws IOException, InterruptedException {
    String output =
        run(
                directory,
                launcher,
                testOptions(),
                "org.junit.platform.console.ConsoleLauncher",
                "execute",
                "--select-package=dev.nulpad",
                List.of(selection),
                "--fail-if-no-tests",
                "--details=summary")
            .succeeded();
    assertContains(output, " 0 tests failed", " 0 containers failed");
  }

  public static void main(String[] arguments) throws ReflectiveOperationException {
    Method scenario = Class.forName(arguments[0]).getDeclaredMethod(arguments[1], Path.class);
    scenario.setAccessible(true);
    scenario.invoke(null, Path.of(arguments[2]));
  }

  /** Returns the output, which has no JNI warning in it. */
  public String succeeded() {
    assertEquals(0, status, output);
    assertFalse(Pattern.compile("(?m)^(WARNING|Warning|FATAL)").matcher(output).find(), output);
    return output;
  }

  public String failed() {
    assertEquals(1, status, output);
    return output;
  }

  public static void assertContains(String text, String... parts) {
    for (String part : parts) {
      assertTrue(text.contains(part), () -> "No \"" + part + "\" in:\n" + text);
    }
  }
}
