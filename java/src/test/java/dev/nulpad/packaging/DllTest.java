package dev.nulpad.packaging;

import static dev.nulpad.support.Child.assertContains;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.nulpad.Nulpad;
import dev.nulpad.support.Child;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Loading the library for strings on Windows, which cannot delete a DLL that is in use. */
@Tag("windows")
@EnabledOnOs(OS.WINDOWS)
class DllTest {
  @TempDir Path dir;

  @Test
  void stringsUseItAndFilesDoNot() {
    assertContains(
        Nulpad.describe(), "back end: java.nio\n", "strings: compact\n", "vector unit: ");
    assertFalse(Nulpad.isAvailable());
  }

  @Test
  void itLoadsTwiceInOneJvmAndEachJvmRemovesWhatTheLastLeft() throws Exception {
    for (int run = 0; run < 3; run++) {
      assertEquals(2, loadTwice("auto").lines().filter("strings: compact"::equals).count());
      assertEquals(2, dir.toFile().list().length);
    }
  }

  @Test
  void theNioBackEndUnpacksNothing() throws Exception {
    assertContains(loadTwice("nio"), "strings: the JDK's charsets");
    assertEquals(0, dir.toFile().list().length);
  }

  private String loadTwice(String backend) throws Exception {
    List<String> options = List.of("-Djava.io.tmpdir=" + dir, "-Dnulpad.backend=" + backend);
    // Under Wine the JVM warns of what it cannot ask the system.
    List<String> quiet = List.of("-XX:-PrintWarnings", "-Xlog:disable");
    return Child.scenario(dir, DllTest.class, "describeTwice", Child.JAVA, quiet, options);
  }

  static void describeTwice(Path dir) throws Exception {
    URL[] jar = {Path.of(Child.JAR).toUri().toURL()};
    try (URLClassLoader first = new URLClassLoader(jar, null);
        URLClassLoader second = new URLClassLoader(jar, null)) {
      for (URLClassLoader loader : List.of(first, second)) {
        System.out.println(
            loader.loadClass(Nulpad.class.getName()).getMethod("describe").invoke(null));
      }
    }
  }
}
