package dev.nulpad.strings;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.directBytes;
import static dev.nulpad.support.Support.memoryStatus;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.NativeString;
import dev.nulpad.Nulpad;
import dev.nulpad.StringScope;
import dev.nulpad.support.Child;
import dev.nulpad.support.Probe;
import dev.nulpad.support.RawMemory;
import dev.nulpad.support.Support;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What scopes take from a JVM, and when they give it back. */
@Tag("process")
@Tag("concurrent")
class StringScopeMemoryTest {
  private static final int MIB = 1 << 20;

  static long sink;

  @TempDir Path dir;

  private void onEachJdk(String method, String... options) throws Exception {
    for (String java : Child.jdks().values()) {
      Child.scenario(dir, getClass(), method, java, List.of(options));
    }
  }

  @Test
  void aWarmScopeMakesNoGarbage() throws Exception {
    onEachJdk("noGarbage", "-Xbatch", "-XX:+UseG1GC", "-Dnulpad.strings=fused");
  }

  static void noGarbage(Path dir) throws Throwable {
    Nulpad.describe();
    List<String> texts = List.of("a".repeat(96), "\u6F22".repeat(96), "caf\u00E9", "");
    assertBecomesGarbageFree(() -> texts.forEach(StringScopeMemoryTest::useOnce));
    String longAscii = "a".repeat(60_000);
    assertBecomesGarbageFree(() -> useOnce(longAscii));
    // This caller is compiled after the scope's own methods, as most are in a real program.
    assertBecomesGarbageFree(() -> useEverything(texts));
  }

  private static void useOnce(String text) {
    try (StringScope strings = StringScope.text()) {
      sink += strings.cString(text);
    }
  }

  private static void useEverything(List<String> texts) {
    try (StringScope outer = StringScope.open();
        StringScope inner = StringScope.open()) {
      sink += outer.cString(texts.get(0)) + inner.counted(texts.get(1));
      sink += outer.argv(texts) + inner.buffer(10_000);
    }
  }

  private static void assertBecomesGarbageFree(Executable once) throws Throwable {
    Support.assertMakesNoGarbage(
        () -> {
          for (int i = 0; i < 5000; i++) {
            once.execute();
          }
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "nio"})
  void memoryComesBack(String backend) throws Exception {
    onEachJdk("comesBack", "-Xmx64m", "-XX:TieredStopAtLevel=1", "-Dnulpad.backend=" + backend);
  }

  static void comesBack(Path dir) throws Throwable {
    closeFreesLargeMemory();
    longAsciiTakesOnlyItsOwnSize();
    aSecondCloseFinishesOneThatOverflowed();
    closedScopesLeaveNothingToTheCollector();
    unclosedScopesKeepTheirAddresses();
    WeakReference<ClassLoader> loader = useInNewLoader();
    await(
        () -> {
          System.gc();
          return loader.refersTo(null);
        });
  }

  private static long residentMib() {
    return memoryStatus("RssAnon") / 1024;
  }

  /** Larger than anything that malloc keeps for itself when it is freed. */
  private static void touch33Mib(StringScope strings) {
    long buffer = strings.buffer(33 * MIB);
    byte[] mebibyte = new byte[MIB];
    for (int i = 0; i < 33; i++) {
      RawMemory.write(buffer + (long) i * MIB, mebibyte);
    }
  }

  private static void closeFreesLargeMemory() {
    StringScope strings = StringScope.open();
    touch33Mib(strings);
    strings.cString("in a block after the large one");
    long open = residentMib();
    strings.close();
    assertTrue(open - residentMib() >= 30);
  }

  private static void longAsciiTakesOnlyItsOwnSize() {
    String text = "a".repeat(33 * MIB);
    StringScope strings = StringScope.text();
    strings.cString(text);
    long open = residentMib();
    strings.close();
    assertTrue(open - residentMib() < 40, open + " MiB, and then " + residentMib());
  }

  private static void aSecondCloseFinishesOneThatOverflowed() {
    StringScope strings = StringScope.text();
    touch33Mib(strings);
    strings.wipeOnClose();
    long open = residentMib();
    closeFromTheDeepestUp(strings);
    assertTrue(open - residentMib() >= 20, open + " MiB, and then " + residentMib());
  }

  private static void closeFromTheDeepestUp(StringScope strings) {
    try {
      closeFromTheDeepestUp(strings);
    } catch (StackOverflowError tooDeep) {
      strings.close();
    }
  }

  /** More scopes at once than the pool holds, and in all twice the limit on direct memory. */
  private static void closedScopesLeaveNothingToTheCollector() {
    for (int round = 0; round < 32; round++) {
      List<StringScope> scopes = Stream.generate(StringScope::open).limit(200).toList();
      scopes.forEach(strings -> strings.buffer(20_000));
      scopes.forEach(StringScope::close);
      assertTrue(directBytes() < 200 * 32_768, directBytes() + " bytes");
    }
  }

  private static void unclosedScopesKeepTheirAddresses() throws InterruptedException {
    List<String> texts = new ArrayList<>();
    List<Long> addresses = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      texts.add(i + "x".repeat(i % 50 == 0 ? MIB : i));
      addresses.add(StringScope.open().cString(texts.get(i)));
    }
    System.gc();
    // Time for the JDK's cleaner, and then something else to take what it might have freed.
    Thread.sleep(50);
    texts.forEach(text -> NativeString.of("y".repeat(text.length())));
    for (int i = 0; i < 200; i++) {
      assertArrayEquals(Support.bytes(texts.get(i)), RawMemory.contents(addresses.get(i)));
    }
  }

  /** Closes one scope and abandons two, on a thread that outlives the loader. */
  private static WeakReference<ClassLoader> useInNewLoader() throws Exception {
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {Path.of(Child.JAR).toUri().toURL()}, null)) {
      Class<?> type = loader.loadClass(StringScope.class.getName());
      Object scope = null;
      for (int capacity : new int[] {10, MIB, MIB}) {
        scope = type.getMethod("open").invoke(null);
        type.getMethod("buffer", int.class).invoke(scope, capacity);
      }
      ((AutoCloseable) scope).close();
      return new WeakReference<>(loader);
    }
  }

  @Test
  void aHundredThousandVirtualThreadsHoldScopesAtOnce() throws Exception {
    // A small young generation keeps garbage out of the count.
    List<String> heap = List.of("-Xmx400m", "-Xmn16m", "-XX:+UseSerialGC");
    Child.scenario(dir, getClass(), "virtualThreads", Child.javaFrom(21), heap);
  }

  static void virtualThreads(Path dir) throws Exception {
    int count = 100_000;
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    CountDownLatch allOpen = new CountDownLatch(count);
    CountDownLatch measured = new CountDownLatch(1);
    long before = residentMib();
    List<Future<Boolean>> results = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String text = "thread " + i;
      results.add(
          threads.submit(
              () -> {
                try (StringScope strings = StringScope.open()) {
                  long address = strings.cString(text);
                  allOpen.countDown();
                  measured.await();
                  return strings.decode(address, text.length()).equals(text);
                }
              }));
    }
    await(() -> allOpen.getCount() == 0);
    long each = (residentMib() - before) * MIB / count;
    assertTrue(each < 4096, each + " bytes each, with the threads' own stacks");
    measured.countDown();
    for (Future<Boolean> result : results) {
      assertTrue(result.get());
    }
    assertTrue(directBytes() < 4 * MIB, "the pool alone");
  }

  @Test
  @Tag("slow")
  void aStringHoldsOneGibibyte() throws Exception {
    Child.scenario(dir, getClass(), "gibibyte", Child.JAVA, "-Xmx1200m", "-XX:+UseG1GC");
  }

  static void gibibyte(Path dir) {
    try (StringScope strings = StringScope.open()) {
      long largest = strings.cString("\u00E9".repeat(512 * MIB));
      assertEquals(1024 * MIB, Probe.strlen(largest));
      assertEquals("\u00E9", strings.decode(largest + 1024 * MIB - 2, 2));
    }
    try (StringScope strings = StringScope.open()) {
      String tooLong = "\u00E9".repeat(512 * MIB + 1);
      assertContains(
          assertThrows(IllegalArgumentException.class, () -> strings.cString(tooLong)).getMessage(),
          "at most 1073741824 bytes");
    }
  }

  @Test
  void itNeedsNoFlagsAndPrintsNoWarningOnJavaNio() throws Exception {
    Files.writeString(
        dir.resolve("User.java"),
        """
        class User {
          public static void main(String[] arguments) {
            try (var strings = dev.nulpad.StringScope.open()) {
              strings.buffer(1 << 20);
              if (arguments.length > 0) dev.nulpad.Nulpad.describe();
              System.out.print(strings.decode(strings.cString("works"), 5));
            }
          }
        }
        """);
    Child.run(dir, Child.JAVA + "c", "--release", "17", "-cp", Child.JAR, "User.java").succeeded();
    String nio = "-Dnulpad.backend=nio";
    List<String> classPath = List.of("-cp", Child.JAR + ":.");
    List<String> modulePath =
        List.of("-p", Child.JAR, "--limit-modules=dev.nulpad", "--add-modules=dev.nulpad");
    for (var jdk : Child.jdks().entrySet()) {
      String java = jdk.getValue();
      assertEquals("works", Child.run(dir, java, nio, classPath, "User").succeeded());
      assertEquals("works", Child.run(dir, java, nio, modulePath, "-cp", ".", "User").succeeded());
      List<Object> bare = List.of(java, "--limit-modules=java.base", classPath);
      if (jdk.getKey() < 22) {
        assertEquals("works", Child.run(dir, bare, "User", "linked").succeeded());
        assertContains(Child.run(dir, bare, nio, "User").failed(), "jdk.unsupported");
      } else {
        assertEquals("works", Child.run(dir, bare, nio, "User").succeeded());
      }
    }
  }
}
