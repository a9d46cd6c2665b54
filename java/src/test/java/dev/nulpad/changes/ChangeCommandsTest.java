package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Child.JAR;
import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Child.run;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Child;
import java.io.BufferedReader;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("process")
@Tag("concurrent")
class ChangeCommandsTest {
  private static final List<String> JAVA = List.of(Child.JAVA, "-XX:TieredStopAtLevel=1");

  @TempDir Path dir;

  private Child changes(String backEnd, Object... options) throws Exception {
    return run(
        dir, JAVA, "-Dnulpad.backend=" + backEnd, "-jar", JAR, "changes", "src", List.of(options));
  }

  @Test
  void changesKeepsItsStateAcrossBackEnds() throws Exception {
    write(dir, "src/a", "one");
    write(dir, "src/kept", "one");
    Files.createSymbolicLink(dir.resolve("src/link"), Path.of("kept"));
    Path odd = write(dir, "src/b\nc", "one");
    assertEquals(
        "A a\nA b\\u000Ac\nA kept\nA link\n", changes("native", "--state", "state").succeeded());
    write(dir, "src/a", "two");
    write(dir, "src/d.log", "one");
    Files.delete(odd);
    assertEquals(
        "D b\nc\0M a\0", changes("nio", "--state=state", "-0", "--exclude", "*.log").succeeded());
    assertEquals("A d.log\n", changes("native", "--state", "state").succeeded());
    assertEquals(
        new Child(1, "nulpad: state was written without --digests\n"),
        changes("native", "--state", "state", "--digests"));
  }

  @Test
  void aFileThatIsNoStateIsLeftAlone() throws Exception {
    Path notes = write(dir, "src/notes", "my only copy");
    assertEquals(
        new Child(1, "nulpad: src/notes: These bytes are not a nulpad snapshot\n"),
        changes("native", "--state", "src/notes"));
    assertEquals("my only copy", Files.readString(notes));
    Child usage = changes("native");
    assertEquals(2, usage.status());
    assertContains(usage.output(), "--state FILE is needed", "Usage:");
  }

  @Test
  @Tag("unix")
  void aStateThatIsHugeOrAPipeIsRefusedAtOnce() throws Exception {
    write(dir, "src/a", "one");
    try (RandomAccessFile huge = new RandomAccessFile(dir.resolve("huge").toFile(), "rw")) {
      huge.setLength(3L << 30);
    }
    assertEquals(
        new Child(1, "nulpad: huge: These bytes are not a nulpad snapshot\n"),
        changes("native", "--state", "huge"));
    run(dir, "mkfifo", "pipe").succeeded();
    assertEquals(
        new Child(1, "nulpad: pipe is not a regular file\n"), changes("nio", "--state", "pipe"));
  }

  @Test
  void watchPrintsChangesAsTheyHappen() throws Exception {
    Path file = write(dir, "src/a", "one");
    Process process = Child.launch(dir, JAVA, "-jar", JAR, "watch", "--digests", "src");
    try (BufferedReader output = process.inputReader()) {
      assertEquals("nulpad: watching src", output.readLine());
      Files.move(file, file.resolveSibling("b"));
      assertEquals(List.of("A b", "D a"), output.lines().limit(2).sorted().toList());
    } finally {
      process.destroyForcibly().waitFor();
    }
  }
}
