package dev.nulpad.strings;

import static dev.nulpad.internal.strings.kernel.Routes.WORK_BEFORE_LINKING;
import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.onThread;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.ForeignText;
import dev.nulpad.NativeString;
import dev.nulpad.Nulpad;
import dev.nulpad.StringScope;
import dev.nulpad.internal.load.Library;
import dev.nulpad.internal.strings.kernel.Route;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Probe;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When the library is loaded and linked for strings, and that nothing else changes then. */
@Tag("process")
@Tag("concurrent")
class LinkingTest {
  private static final String WIDE = "\u6F22\u5B57/\u03A9".repeat(500);
  private static final int ENOUGH = WORK_BEFORE_LINKING / WIDE.length();

  @TempDir Path dir;

  private String inJvm(int release, String method, String... options) throws Exception {
    return Child.scenario(dir, getClass(), method, Child.javaFrom(release), List.of(options));
  }

  private static void pass(int strings) {
    for (int i = 0; i < strings; i++) {
      try (StringScope scope = StringScope.text()) {
        assertEquals(WIDE.length() / 4 * 9, scope.length(scope.cString(WIDE)));
      }
    }
  }

  @Test
  void stringsStartWithoutTheLibraryAndLoadNoClassOfTheFileLayer() throws Exception {
    for (int release : Child.jdks().keySet()) {
      List<String> loaded =
          inJvm(release, "fewAndThenMany", "-Xlog:class+load:stdout:none")
              .lines()
              .filter(line -> line.startsWith("dev.nulpad.") && line.endsWith(Child.JAR))
              .map(line -> line.substring("dev.nulpad.".length(), line.indexOf(' ')))
              .toList();
      assertTrue(loaded.contains("internal.load.Loader"), loaded.toString());
      String allowed =
          "internal\\.(strings|load|base)\\..*|StringScope|ForeignText|NativeString|Encoding";
      assertEquals(List.of(), loaded.stream().filter(name -> !name.matches(allowed)).toList());
    }
  }

  static void fewAndThenMany(Path dir) throws Exception {
    try (StringScope early = StringScope.open()) {
      long address = early.cString(WIDE);
      early.buffer(1 << 20);
      assertEquals(WIDE, ForeignText.of(UTF_8).read(NativeString.of(WIDE).address()));
      pass(ENOUGH / 2);
      assertFalse(isLinking() || Library.isLoaded());
      while (!Route.isLinked()) {
        pass(1);
      }
      assertEquals(Runtime.version().feature() >= 25, Route.isCritical());
      assertEquals(WIDE, early.decode(address));
    }
  }

  @Test
  void fileCallsCountToo() throws Exception {
    inJvm(17, "manyPaths");
  }

  static void manyPaths(Path dir) throws Exception {
    for (int i = 0; i < ENOUGH; i++) {
      assertFalse(FILES.exists("absent/" + WIDE.replace('\u6F22', 'a')));
    }
    await(Route::isLinked);
  }

  /** With this property, the JDK's downcalls have another shape. */
  @Test
  void fusedLinksAtOnceAndKeepsNoClassLoader() throws Exception {
    String shape = "-Djdk.internal.foreign.DowncallLinker.USE_SPEC=false";
    inJvm(25, "atOnce", shape, "-Dnulpad.strings=fused");
  }

  static void atOnce(Path dir) throws Exception {
    pass(1);
    await(Route::isCritical);
    WeakReference<ClassLoader> other = linkInNewLoader();
    await(
        () -> {
          System.gc();
          return other.refersTo(null);
        });
    pass(1);
  }

  private static WeakReference<ClassLoader> linkInNewLoader() throws Exception {
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {Path.of(Child.JAR).toUri().toURL()}, null)) {
      Object lines = loader.loadClass(Nulpad.class.getName()).getMethod("describe").invoke(null);
      assertContains((String) lines, "strings: fused\n");
      return new WeakReference<>(loader);
    }
  }

  @Test
  void aLinkerWhoseClassLoaderIsClosedThrowsNothing() throws Exception {
    assertEquals("", inJvm(17, "closedLoader", "-Dnulpad.strings=fused"));
  }

  static void closedLoader(Path dir) throws Exception {
    URL[] jar = {Path.of(Child.JAR).toUri().toURL()};
    ClassLoader closedForOthers =
        new URLClassLoader(jar, null) {
          private final Thread user = Thread.currentThread();

          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (Thread.currentThread() != user) {
              throw new ClassNotFoundException(name);
            }
            return super.findClass(name);
          }
        };
    Class<?> type = closedForOthers.loadClass(NativeString.class.getName());
    assertEquals("a", type.getMethod("of", String.class).invoke(null, "a").toString());
    await(() -> !isLinking());
  }

  @Test
  void withNoThreadToLinkItThereIsALaterTry() throws Exception {
    String warnings = inJvm(25, "noThreads", "-Dnulpad.strings=fused");
    assertEquals(1, warnings.lines().filter(line -> line.contains("nulpad-linker")).count());
  }

  static void noThreads(Path dir) throws Throwable {
    Probe.uid();
    onThread(
        () -> {
          Faults.block(Faults.Call.CLONE, Errno.EAGAIN);
          Faults.block(Faults.Call.CLONE3, Errno.EAGAIN);
          pass(ENOUGH / 2);
        });
    assertFalse(Route.isLinked());
    pass(ENOUGH);
    await(Route::isLinked);
  }

  @Test
  void withNativeAccessDeniedScopesWorkAndForeignTextSaysSo() throws Exception {
    List<String> denied =
        List.of(Child.javaFrom(25), "--illegal-native-access=deny", "-Dnulpad.backend=nio");
    String classes = System.getProperty("java.class.path");
    Child.run(dir, denied, "-cp", classes, Denied.class.getName()).succeeded();
  }

  static class Denied {
    public static void main(String[] arguments) {
      pass(1);
      assertContains(
          assertThrows(UnsupportedOperationException.class, () -> ForeignText.of(UTF_8))
              .getMessage(),
          "native access");
      pass(ENOUGH);
    }
  }

  private static boolean isLinking() {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().equals("nulpad-linker"));
  }
}
