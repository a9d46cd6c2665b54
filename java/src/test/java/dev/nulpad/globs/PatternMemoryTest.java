package dev.nulpad.globs;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import dev.nulpad.changes.ChangeTracker;
import dev.nulpad.changes.Snapshot;
import dev.nulpad.support.Child;
import dev.nulpad.support.Git;
import dev.nulpad.support.Support;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The largest ignore files, globs and indexes fit a small heap. */
@Tag("process")
@Tag("concurrent")
class PatternMemoryTest {
  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"native", "nio"})
  void theLargestInputsFit(String backend) throws Exception {
    Git.create(dir, "", "a.o b.c");
    Child.scenario(
        dir, getClass(), "useLargest", Child.JAVA, "-Xmx256m", "-Dnulpad.backend=" + backend);
  }

  static void useLargest(Path dir) throws Throwable {
    useLongOverlaps(dir);
    Random random = new Random(1);
    List<String> patterns = new ArrayList<>(List.of("*.c"));
    Stream.generate(() -> letters(random, 40)).limit(99_999).forEach(patterns::add);
    assertEquals(List.of("b.c"), FILES.glob(dir.toString(), Glob.ant(patterns, List.of())));
    List<Supplier<String>> shapes =
        List.of(
            () -> letters(random, 40) + "\n",
            () -> letters(random, 4) + "\n",
            () -> "x[" + letters(random, 5) + "]\n",
            () -> "[b" + letters(random, 5) + "]*x\n",
            () -> "!" + letters(random, 4) + "/a\n",
            () -> "[[:");
    for (Supplier<String> shape : shapes) {
      StringBuilder text = new StringBuilder("*.o\n.gitignore\n");
      while (text.length() < (4 << 20) - 50) {
        text.append(shape.get());
      }
      Files.writeString(dir.resolve(".gitignore"), text);
      assertEquals(List.of("b.c"), listed(dir));
    }

    Files.writeString(dir.resolve(".gitignore"), "");
    // Spelled out, these paths would take 3 GB.
    writeVersion4(dir, "d/".repeat(15_000), 100_000);
    assertEquals(3, listed(dir).size());
    writeVersion4(dir, "d".repeat(30_000), 100_000);
    assertErrno(Errno.EFBIG, () -> listed(dir));
  }

  /** Bazel lets the two ends of such an exclude overlap, here in 1,020 ways. */
  private static void useLongOverlaps(Path dir) throws IOException {
    String run = "a/".repeat(1020);
    List<String> excludes =
        IntStream.range(0, 100).mapToObj(index -> index + "/" + run + "**/*" + run + "x").toList();
    Glob glob = Glob.bazel(List.of("**/x", "*.c"), excludes);
    for (int length : new int[] {1019, 1020, 1021, 1500, 2039, 2040, 2041}) {
      assertEquals(length < 1020, glob.matches("7/" + "a/".repeat(length) + "x"), "" + length);
    }
    assertEquals(List.of("b.c"), FILES.glob(dir.toString(), glob));
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "nio"})
  void ignoreFilesThatTogetherOutgrowTheHeapAreRefused(String backend) throws Exception {
    Child.scenario(
        dir, getClass(), "useManyFiles", Child.JAVA, "-Xmx64m", "-Dnulpad.backend=" + backend);
  }

  /** Each file takes 4 MiB once it is compiled. */
  static void useManyFiles(Path dir) throws Throwable {
    String rules = ".gitignore\n*.o\n" + "x".repeat(1 << 20);
    Path nested = Files.createDirectory(dir.resolve("nested"));
    Git.create(nested, "", "a.o", ".gitignore", "*.o");
    Path deepest = nested;
    for (int index = 0; index < 20; index++) {
      deepest = Files.createDirectory(deepest.resolve("d"));
      for (Path each : List.of(deepest, Files.createDirectories(dir.resolve("flat/" + index)))) {
        Files.writeString(each.resolve(".gitignore"), rules);
        Files.createFile(each.resolve("a.o"));
      }
    }
    // The library keeps the rules below the root outside the heap.
    Path refused = Support.isNative() ? deepest : nested;
    assertErrno(Errno.ENOMEM, () -> listed(refused));
    if (Support.isNative()) {
      assertEquals(List.of(), listed(nested));
    }

    ScanOptions options = ScanOptions.defaults().withGitignore(true);
    try (ChangeTracker tracker = ChangeTracker.watching(FILES, dir.resolve("flat"), options)) {
      assertEquals(20, tracker.since(Snapshot.empty()).added().size());
      assertFalse(tracker.isWatching());
    }
  }

  @Test
  void expressionsThatOutgrowTheHeapStillMatch() throws Exception {
    Child.scenario(dir, getClass(), "useLargeExpressions", Child.JAVA, "-Xmx256m");
  }

  static void useLargeExpressions(Path unused) {
    List<String> patterns =
        new ArrayList<>(Collections.nCopies(1000, "%regex[" + "[a]".repeat(1360) + "]"));
    patterns.add("%regex[b.c]");
    Glob glob = Glob.maven(patterns, List.of());
    assertTrue(glob.matches("a".repeat(1360)));
    assertTrue(glob.matches("b.c"));
  }

  private static List<String> listed(Path dir) throws IOException {
    return FILES.glob(dir.toString(), Git.ALL, true);
  }

  private static String letters(Random random, int count) {
    char[] letters = new char[count];
    for (int index = 0; index < count; index++) {
      letters[index] = (char) ('a' + random.nextInt(26));
    }
    return new String(letters);
  }

  /** Each path is the prefix and six digits. */
  private static void writeVersion4(Path dir, String prefix, int count) throws IOException {
    try (DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(Files.newOutputStream(dir.resolve(".git/index"))))) {
      out.writeBytes("DIRC");
      out.writeInt(4);
      out.writeInt(count);
      for (int index = 0; index < count; index++) {
        out.write(new byte[24]);
        out.writeInt(0100644);
        out.write(new byte[32]);
        out.writeShort(0xFFF);
        out.write(index == 0 ? 0 : 6);
        out.write(((index == 0 ? prefix : "") + (100_000 + index) + "\0").getBytes(ISO_8859_1));
      }
      out.write(new byte[20]);
    }
  }
}
