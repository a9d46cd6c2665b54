package dev.nulpad.strings;

import static dev.nulpad.internal.jni.Routes.STRINGS_BEFORE_FUSING;
import static dev.nulpad.internal.jni.Routes.isFused;
import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.assertMakesNoGarbage;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.onThread;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Encoding;
import dev.nulpad.Errno;
import dev.nulpad.NativeString;
import dev.nulpad.NativeStrings;
import dev.nulpad.Nulpad;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Probe;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When JDK 25 starts to encode from a string's own array, and that nothing else changes then. */
@Tag("process")
@Tag("concurrent")
class FusedRouteTest {
  private static final String WIDE = "\u6F22\u5B57/\u03A9";

  @TempDir Path dir;

  private String inJvm(String method, String... options) throws Exception {
    return Child.scenario(dir, getClass(), method, Child.javaFrom(25), List.of(options));
  }

  @Test
  void aShortProgramLinksNothing() throws Exception {
    String loaded = inJvm("fewWideStrings", "-Xlog:class+load");
    assertContains(loaded, "dev.nulpad.internal.jni.FusedRoute ");
    assertFalse(loaded.contains("java.lang.foreign.Linker"));
  }

  static void fewWideStrings(Path dir) throws Exception {
    for (int i = 0; i < 2 * STRINGS_BEFORE_FUSING; i++) {
      assertFalse(isFused(i % 4 == 0 ? WIDE : "narrow"));
    }
    assertFalse(isLinking());
  }

  @Test
  void utf16IsFusedByDefaultAndGivesTheSameResults() throws Exception {
    inJvm("manyWideStrings");
  }

  static void manyWideStrings(Path dir) throws Throwable {
    List<String> staged = refusals(dir);
    wantFusing();
    assertTrue(isFused(WIDE));
    assertFalse(isFused("narrow"));
    assertEquals(staged, refusals(dir));

    List<String> texts = texts();
    NativeStrings list = NativeStrings.of(Encoding.UTF_8, texts);
    for (int i = 0; i < texts.size(); i++) {
      assertArrayEquals(texts.get(i).getBytes(UTF_8), list.get(i).toBytes());
      assertEquals(list.get(i), NativeString.of(texts.get(i)));
    }
    assertEquals(String.join(";", texts) + ";", Probe.join(list.argv()));
    assertEquals(texts.size(), list.size());
    FILES.symlink(WIDE, dir + "/\u03A9");
    assertEquals(Path.of(WIDE), Files.readSymbolicLink(dir.resolve("\u03A9")));
  }

  /** Converts enough strings to start the linker, and waits for it. */
  private static void wantFusing() throws InterruptedException {
    for (int i = 0; i < STRINGS_BEFORE_FUSING + 3000; i++) {
      isFused(WIDE);
    }
    await(() -> !isLinking());
  }

  /** The interpreter and the first compiler make a MemorySegment for each string. */
  @Test
  void itAllocatesNothingOnceCompiled() throws Exception {
    inJvm("noGarbage", "-Xbatch");
  }

  static void noGarbage(Path dir) throws Throwable {
    wantFusing();
    String missing = dir + "/" + WIDE;
    assertMakesNoGarbage(
        () -> {
          for (int i = 0; i < 10_000; i++) {
            assertTrue(isFused(missing) && !FILES.exists(missing));
          }
        });
  }

  /** With this property, the JDK's downcalls have another shape. */
  @Test
  void itDoesNotDependOnHowTheJdkBuildsDowncalls() throws Exception {
    inJvm(
        "otherDowncalls",
        "-Djdk.internal.foreign.DowncallLinker.USE_SPEC=false",
        "-Dnulpad.strings=fused");
  }

  static void otherDowncalls(Path dir) throws Exception {
    wantFusing();
    assertTrue(isFused(WIDE));
    assertContains(Nulpad.describe(), "strings: fused\n");
    assertArrayEquals(WIDE.getBytes(UTF_8), NativeString.of(WIDE).toBytes());
  }

  /** Of every width, up to past the longest path, over many chunks. */
  private static List<String> texts() {
    Random random = new Random(1);
    List<String> letters = List.of("a", "\u00E9", "\u03A9", "\u6F22");
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < 5000; i++) {
      int length = i % 100 == 0 ? 4090 + random.nextInt(10) : random.nextInt(130);
      texts.add(letters.get(random.nextInt(letters.size())).repeat(length));
    }
    return texts;
  }

  private static List<String> refusals(Path dir) {
    List<String> messages = new ArrayList<>();
    for (String bad : List.of(dir + "/" + WIDE + "\0", dir + "/" + WIDE + "\uD800")) {
      messages.add(assertThrows(InvalidPathException.class, () -> FILES.stat(bad)).getMessage());
      messages.add(
          assertThrows(IllegalArgumentException.class, () -> NativeString.of(bad)).getMessage());
      NativeStrings list = new NativeStrings(Encoding.UTF_8);
      messages.add(
          assertThrows(IllegalArgumentException.class, () -> list.appendAll(List.of(WIDE, bad)))
              .getMessage());
      assertEquals(0, list.size());
    }
    messages.add(assertThrows(InvalidPathException.class, () -> LATIN1.stat(WIDE)).getMessage());
    return messages;
  }

  @Test
  void thePropertyFusesEveryStringAndKeepsNoClassLoader() throws Exception {
    inJvm("everyString", "-Dnulpad.strings=fused");
  }

  static void everyString(Path dir) throws Exception {
    for (int i = 0; i < 3000; i++) {
      isFused("narrow");
    }
    await(() -> !isLinking());
    assertTrue(isFused("narrow"));
    WeakReference<ClassLoader> other = fuseInNewLoader();
    await(
        () -> {
          System.gc();
          return other.refersTo(null);
        });
    assertTrue(isFused(WIDE));
  }

  private static WeakReference<ClassLoader> fuseInNewLoader() throws Exception {
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {Path.of(Child.JAR).toUri().toURL()}, null)) {
      Object lines = loader.loadClass(Nulpad.class.getName()).getMethod("describe").invoke(null);
      assertContains((String) lines, "strings: fused\n");
      return new WeakReference<>(loader);
    }
  }

  @Test
  void withNoThreadToLinkItStringsAreStagedUntilALaterTry() throws Exception {
    String warnings = inJvm("noThreads", "-Dnulpad.strings=fused");
    assertEquals(1, warnings.lines().filter(line -> line.contains("nulpad-linker")).count());
  }

  static void noThreads(Path dir) throws Throwable {
    Probe.uid();
    FILES.exists(dir.toString());
    onThread(
        () -> {
          Faults.block(Faults.Call.CLONE, Errno.EAGAIN);
          Faults.block(Faults.Call.CLONE3, Errno.EAGAIN);
          for (int i = 0; i < 5000; i++) {
            assertFalse(isFused(WIDE));
          }
        });
    for (int i = 0; i < STRINGS_BEFORE_FUSING; i++) {
      isFused(WIDE);
    }
    await(() -> isFused(WIDE));
  }

  private static boolean isLinking() {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().equals("nulpad-linker"));
  }
}
