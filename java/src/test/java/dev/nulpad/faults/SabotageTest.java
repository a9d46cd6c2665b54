package dev.nulpad.faults;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.helperThreads;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.wideTree;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.NativeFiles;
import dev.nulpad.Nulpad;
import dev.nulpad.support.Child;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

@Tag("process")
@Tag("concurrent")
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
}
