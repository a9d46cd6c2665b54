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
  void linksAreFollowedIfAsked() throws Exception {
    write(dir, "common/a", "one");
    Files.createSymbolicLink(
        Files.createDirectory(dir.resolve("src")).resolve("shared"), Path.of("../common"));
    assertEquals(
        "A shared\nA shared/a\n", changes("native", "--state=state", "--follow-links").succeeded());
    write(dir, "common/a", "two");
    assertEquals("M shared/a\n", changes("nio", "--state=state", "--follow-links").succeeded());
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
  void watchPrintsOneLineForASaveAndOutlivesItsRoot() throws Exception {
    Path file = write(dir, "src/a", "one");
    Process process =
        Child.launch(dir, JAVA, "-jar", JAR, "watch", "--digests", "--quiet=500", "src");
    try (BufferedReader output = process.inputReader()) {
      assertEquals("nulpad: watching src", output.readLine());
      Path backup = Files.move(file, file.resolveSibling("a~"));
      Thread.sleep(20);
      Files.writeString(file, "two");
      Files.delete(backup);
      assertEquals("M a", output.readLine());
      Files.move(file.getParent(), dir.resolve("old"));
      assertEquals("nulpad: waiting for src to come back", output.readLine());
      write(dir, "src/b", "one");
      assertEquals(List.of("D a", "A b"), output.lines().limit(2).toList());
    } finally {
      process.destroyForcibly().waitFor();
    }
  }
}
