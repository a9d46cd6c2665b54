package dev.nulpad.packaging;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Child;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("process")
@Tag("concurrent")
class CliTest {
  @TempDir Path dir;

  private Child nulpad(Object... arguments) throws Exception {
    return Child.run(
        dir, Child.JAVA, "-XX:TieredStopAtLevel=1", "-jar", Child.JAR, List.of(arguments));
  }

  @Test
  void inspectAnnotatesTheRecord() throws Exception {
    assertEquals(
        """
        offset  bytes                    meaning
             0  04 00 00 00              length: 4
             4  C3 A9                    U+00E9 \u00E9
             6  1B                       U+001B \\u001B
             7  25                       U+0025 %
             8  00 00 00 00 00 00 00 00  NUL padding
        A record of 16 bytes. C gets the address of offset 4.
        """,
        nulpad("inspect", "\u00E9\u001B%").succeeded());
    assertContains(nulpad("inspect", "--latin1", "--", "-\u00E9").succeeded(), "5  E9 ");
    assertEquals(
        "nulpad: NUL character at index 1: a\\u0000\n",
        nulpad("inspect", "--escapes", "a\\u0000").failed());
  }

  @Test
  void surveyCountsWithBoth() throws Exception {
    touch(dir, "a/four");
    Files.createSymbolicLink(dir.resolve("link"), Path.of("a"));
    assertContains(
        nulpad("survey", dir).succeeded(),
        "nulpad    3 entries  4 bytes",
        "java.nio  3 entries  4 bytes",
        "The two agree");
    assertContains(nulpad("survey", "no\u001Bne").failed(), "NoSuchFileException: no\\u001Bne");
  }

  @Test
  void helpAndWrongUsage() throws Exception {
    for (String command : List.of("doctor", "watch")) {
      assertContains(
          nulpad(command, "--help").succeeded(), "Usage: java -jar nulpad.jar " + command);
      assertEquals(2, nulpad(command, "--wrong").status());
    }
    assertContains(nulpad("--help").succeeded(), "inspect TEXT");
    assertEquals(
        List.of(2, 2, 2, 2),
        List.of(
            nulpad().status(),
            nulpad("watch", "--quiet=soon", ".").status(),
            nulpad("inspect").status(),
            nulpad("other").status()));
  }
}
