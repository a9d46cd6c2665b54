package dev.nulpad.files;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;

import dev.nulpad.Encoding;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.NativeStrings;
import dev.nulpad.ScanOptions;
import dev.nulpad.StatBatch;
import dev.nulpad.Tree;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.PatternSyntaxException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** What a user reads in an error. */
@Tag("any-jvm")
class MessagesTest {
  @TempDir Path dir;

  @Test
  void aRowWithoutAttributesNamesItsPathAndTheCause() throws IOException {
    List<String> paths = List.of(touch(dir, "there"), dir + "/absent");
    for (StatBatch batch :
        List.of(FILES.statAll(paths), FILES.lstatAll(NativeStrings.of(Encoding.UTF_8, paths)))) {
      assertContains(
          assertThrows(IllegalStateException.class, () -> batch.fileSize(1)).getMessage(),
          paths.get(1),
          "No such file or directory (ENOENT)");
    }
    Tree types = FILES.scan(dir, ScanOptions.defaults().withTypesOnly(true));
    assertContains(
        assertThrows(IllegalStateException.class, () -> types.mode(0)).getMessage(),
        "there: the scan read types only");
  }

  @Test
  void refusalsAreOfTheJdksOwnClasses() {
    assertThrowsExactly(InvalidPathException.class, () -> Layout.builder().emptyFile("../a"));
    assertThrowsExactly(PatternSyntaxException.class, () -> Glob.ant(List.of("/a"), List.of()));
  }

  @Test
  void refusalsOfUnprintableTextShowNeitherItNorAClassOfOurs() {
    for (Executable call :
        List.<Executable>of(() -> FILES.stat("a\0b"), () -> Glob.ant(List.of("a\0b"), List.of()))) {
      Exception refusal = assertThrows(IllegalArgumentException.class, call);
      assertContains(refusal.toString(), "Exception: NUL character at index 1: a\\u0000b");
      assertFalse(refusal.toString().contains("nulpad"), refusal.toString());
      assertEquals(null, refusal.getCause());
    }
  }
}
