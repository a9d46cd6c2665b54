package dev.nulpad.bench;

import dev.nulpad.Encoding;
import dev.nulpad.NativeFiles;
import dev.nulpad.Nulpad;
import dev.nulpad.StringScope;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Warmup;

/** A whole JVM, from its start to its exit, with nothing warmed up. */
@Warmup(iterations = 1, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 150, timeUnit = TimeUnit.MILLISECONDS)
public class StartBench {
  /** Its number of arguments says what it does. */
  public static final class Program {
    public static void main(String[] arguments) throws IOException {
      if (arguments.length == 1 && !passesAString()
          || arguments.length == 2 && !NativeFiles.utf8().stat("/").isDirectory()
          || arguments.length == 3 && Encoding.values().length == 0) {
        System.exit(1);
      }
    }

    private static boolean passesAString() {
      try (StringScope strings = StringScope.text()) {
        return strings.cString("first") != 0;
      }
    }
  }

  private static void run(String... arguments) throws Exception {
    String classPath = location(Program.class) + File.pathSeparator + location(Nulpad.class);
    String[] java = {
      System.getProperty("java.home") + "/bin/java",
      "--enable-native-access=ALL-UNNAMED",
      "-cp",
      classPath,
      Program.class.getName()
    };
    Fixture.run(Stream.concat(Stream.of(java), Stream.of(arguments)).toArray(String[]::new));
  }

  private static Path location(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  @Benchmark
  public void empty() throws Exception {
    run();
  }

  /** What any library pays: the JVM opens a jar, and loads a class from it. */
  @Benchmark
  public void oneClass() throws Exception {
    run("only", "one", "class");
  }

  @Benchmark
  public void firstScope() throws Exception {
    run("scope");
  }

  @Benchmark
  public void firstCall() throws Exception {
    run("first", "call");
  }
}
