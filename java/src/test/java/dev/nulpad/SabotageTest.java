package dev.nulpad;

import static dev.nulpad.Support.FILES;
import static dev.nulpad.Support.await;
import static dev.nulpad.Support.bytes;
import static dev.nulpad.Support.helperThreads;
import static dev.nulpad.Support.openDescriptors;
import static dev.nulpad.Support.rawNames;
import static dev.nulpad.Support.wideTree;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.TreeVisitor.Action;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

@Tag("process")
class SabotageTest {
  @TempDir Path dir;

  private void inTestBuild(String method) throws Exception {
    Child.scenario(
        dir,
        SabotageTest.class,
        method,
        Child.JAVA,
        "-Dnulpad.library=" + System.getProperty("test.sabotaged"));
  }

  @Test
  void theShippedLibraryHasNoSwitches() {
    assertTrue(Nulpad.isAvailable());
    assertThrows(UnsatisfiedLinkError.class, () -> Sabotage.panicIn(false, false));
  }

  @Test
  void aPanicBecomesAnException() throws Exception {
    inTestBuild("panics");
  }

  static void panics(Path dir) throws Exception {
    List<String> paths = wideTree(dir, 40, 50);
    NativeFiles files = FILES.withThreads(3);
    assertTrue(files.exists(dir.toString()));
    Sabotage.panicIn(true, false);
    for (Executable call :
        List.<Executable>of(
            () -> files.stat(paths.get(0)),
            () -> files.scan(dir.toString()),
            () -> files.walk(dir.toString(), (path, type, stat) -> null))) {
      assertEquals(
          "nulpad panicked: sabotaged caller",
          assertThrows(IllegalStateException.class, call).getMessage());
    }
    Sabotage.panicIn(false, true);
    for (Callable<Object> call :
        List.<Callable<Object>>of(() -> files.scan(dir.toString()), () -> files.statAll(paths))) {
      // The caller may finish before a helper gets any work.
      Executable untilAHelperWorks =
          () -> {
            for (int attempt = 0; attempt < 1000; attempt++) {
              call.call();
            }
          };
      assertEquals(
          "nulpad panicked: sabotaged helper",
          assertThrows(IllegalStateException.class, untilAHelperWorks).getMessage());
    }
    Sabotage.panicIn(false, false);
    assertEquals(2045, files.scan(dir.toString()).size());
    assertEquals(List.of(), openDescriptors(dir));
    await(() -> helperThreads() == 0);
  }

  @Test
  void convertingAPathAllocatesNoNativeMemory() throws Exception {
    inTestBuild("countAllocations");
  }

  static void countAllocations(Path dir) throws IOException {
    assertTrue(FILES.exists(dir.toString()));
    Sabotage.swapAllocationsLeft(1000);
    for (String name : List.of("a/", "\u00E9/", "\u6F22/", "\uD83C\uDF35/")) {
      assertFalse(FILES.exists(dir + "/" + name.repeat(3900 / bytes(name).length)));
    }
    assertEquals(1000, Sabotage.swapAllocationsLeft(1000));
    FILES.readdir(dir.toString());
    FILES.realpath(dir.toString());
    assertTrue(Sabotage.swapAllocationsLeft(Sabotage.UNLIMITED) < 1000);
  }

  @Test
  void runningOutOfNativeMemoryAtAnyPointIsSurvived() throws Exception {
    inTestBuild("outOfMemory");
  }

  static void outOfMemory(Path dir) throws Throwable {
    List<String> paths = wideTree(dir.resolve("t"), 30, 50);
    String large = Files.write(dir.resolve("large"), new byte[100_000]).toString();
    NativeFiles files = FILES.withThreads(3);
    Errno.ENOMEM.code();
    Executable nothing = () -> {};
    sweep(
        dir,
        nothing,
        () ->
            assertEquals(
                1535,
                files
                    .scan(
                        dir + "/t",
                        ScanOptions.defaults()
                            .withSorted(true)
                            .withSkippedDirectories(List.of("x")))
                    .size()));
    sweep(dir, nothing, () -> assertEquals(FileType.FILE, files.statAll(paths).type(1499)));
    sweep(dir, nothing, () -> files.walk(dir + "/t/d0", (path, type, stat) -> Action.CONTINUE));
    sweep(dir, nothing, () -> assertEquals(100_000, files.readAllBytes(large).length));
    sweep(dir, nothing, () -> files.copy(large, dir + "/copy"));
    sweep(dir, nothing, () -> files.writeAtomically(large, new byte[100_000]));
    NativeString invalid = NativeString.of("\uDCFF".repeat(10_000));
    sweep(dir, nothing, () -> assertEquals(10_000, invalid.toString().length()));
    sweep(
        dir,
        () ->
            files.symlinkAll(
                paths.subList(0, 700),
                paths.subList(0, 700).stream()
                    .map(path -> path.replace("/t/", "/doomed/"))
                    .toList()),
        () -> files.deleteTree(dir + "/doomed"));
    assertEquals(Set.of("t", "large", "copy"), rawNames(dir));
  }

  /**
   * Fails every allocation from the first on, then from the second on, until the call needs no
   * more.
   */
  private static void sweep(Path dir, Executable prepare, Executable call) throws Throwable {
    int failures = 0;
    for (long allowed = 0, left = -1; left < 0; allowed++) {
      prepare.execute();
      Sabotage.swapAllocationsLeft(allowed);
      try {
        call.execute();
      } catch (OutOfMemoryError expected) {
        failures++;
      } finally {
        left = Sabotage.swapAllocationsLeft(Sabotage.UNLIMITED);
      }
      assertEquals(List.of(), openDescriptors(dir));
      FILES.deleteTree(dir + "/doomed");
    }
    assertTrue(failures > 0);
  }
}
