package dev.nulpad.packaging;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.onThread;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.wideTree;
import static dev.nulpad.support.Support.withOwnMounts;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Encoding;
import dev.nulpad.Errno;
import dev.nulpad.NativeFiles;
import dev.nulpad.NativeString;
import dev.nulpad.NativeStrings;
import dev.nulpad.Nulpad;
import dev.nulpad.StringScope;
import dev.nulpad.internal.Version;
import dev.nulpad.support.Child;
import dev.nulpad.support.Probe;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

@Tag("process")
@Tag("concurrent")
class LoaderTest {
  private static final long READ_ONLY = 1;
  private static final long NO_EXEC = 8;

  @TempDir Path dir;

  private Child doctor(Object... options) throws Exception {
    return Child.run(dir, Child.JAVA, List.of(options), "-jar", Child.JAR, "doctor");
  }

  private Path library() throws IOException {
    try (FileSystem jar = FileSystems.newFileSystem(Path.of(Child.JAR));
        Stream<Path> files = Files.walk(jar.getPath("dev/nulpad/native"))) {
      Path packed = files.filter(Files::isRegularFile).findFirst().orElseThrow();
      return Files.write(dir.resolve("library.so"), Files.readAllBytes(packed));
    }
  }

  /** A copy of the library with one string changed. */
  private String patched(String from, String to) throws IOException {
    Path library = library();
    String contents = Files.readString(library, ISO_8859_1);
    assertTrue(contents.contains(from), from);
    return "-Dnulpad.library=" + Files.writeString(library, contents.replace(from, to), ISO_8859_1);
  }

  @Test
  void eightJvmsLoadAtOnceAndKilledOnesLeaveNothing() throws Exception {
    List<Process> jvms = new ArrayList<>();
    try {
      for (int i = 0; i < 8; i++) {
        jvms.add(
            Child.launch(
                dir,
                Child.JAVA,
                "-Dnulpad.tmpdir=" + dir,
                "-XX:-UsePerfData",
                Child.testOptions(),
                Child.class.getName(),
                getClass().getName(),
                "loadAndWait",
                dir));
      }
      for (Process jvm : jvms) {
        assertEquals("true", jvm.inputReader().readLine());
      }
    } finally {
      for (Process jvm : jvms) {
        jvm.destroyForcibly().waitFor();
      }
    }
    assertEquals(Set.of(), rawNames(dir));
  }

  static void loadAndWait(Path dir) throws IOException {
    System.out.println(FILES.exists(dir.toString()));
    System.in.read();
  }

  /** Loading classes is most of a first call's time. */
  @Test
  void aFirstStatLoadsFewClasses() throws Exception {
    Files.writeString(
        dir.resolve("First.java"),
        "class First { public static void main(String[] a) throws Exception {"
            + " dev.nulpad.NativeFiles.utf8().stat(\"/\"); } }");
    Child.run(dir, Child.JAVA + "c", "-cp", Child.JAR, "First.java").succeeded();
    List<String> access = List.of("--enable-native-access=ALL-UNNAMED", "-cp", Child.JAR + ":.");
    String loaded = Child.run(dir, Child.JAVA, access, "-Xlog:class+load", "First").succeeded();
    List<String> own = loaded.lines().filter(line -> line.contains("] dev.nulpad.")).toList();
    assertEquals(32, own.size(), String.join("\n", own));
    assertTrue(loaded.lines().noneMatch(line -> line.matches(".*source: __.*|.*\\$\\$Lambda.*")));
  }

  @Test
  void onlyOldLeftoversAreSweptAndNoLinkIsFollowed() throws Exception {
    for (String name : List.of("nulpad-lib-old", "nulpad-lib-new", "precious")) {
      touch(dir, name + "/libnulpad");
    }
    Files.createSymbolicLink(dir.resolve("nulpad-lib-link"), Path.of("precious"));
    for (String old : List.of("nulpad-lib-old", "precious")) {
      Files.setLastModifiedTime(dir.resolve(old), FileTime.fromMillis(1000));
    }
    doctor("-Dnulpad.tmpdir=" + dir).succeeded();
    assertEquals(Set.of("nulpad-lib-new", "nulpad-lib-link", "precious"), rawNames(dir));
    assertEquals(Set.of("libnulpad"), rawNames(dir.resolve("precious")));
  }

  @Test
  void aNoexecOrReadOnlyPlaceIsPassedOverOrExplained() throws Throwable {
    withOwnMounts(
        () -> {
          mount(dir, dir.resolve("noexec"), NO_EXEC);
          mount(dir, dir.resolve("readonly"), READ_ONLY);
          for (String place : List.of("noexec", "readonly", "absent")) {
            Child doctor = doctor("-Djava.io.tmpdir=" + dir.resolve(place));
            // From JDK 20 the JVM itself says this.
            String rest =
                doctor.output().replace("WARNING: java.io.tmpdir directory does not exist", "");
            assertFalse(new Child(doctor.status(), rest).succeeded().contains(dir.toString()));
          }
          assertContains(
              doctor("-Dnulpad.tmpdir=" + dir + "/noexec").failed(),
              dir + "/noexec: ",
              "failed to map segment",
              "noexec?");
          assertContains(
              doctor("-Dnulpad.tmpdir=" + dir + "/readonly").failed(),
              dir + "/readonly: ",
              "Read-only file system");
          assertEquals(Set.of(), rawNames(dir.resolve("noexec")));
        });
  }

  @Test
  void aPlaceWhereAnotherUserCouldSwapTheFileIsRefused() throws Exception {
    Path shared = Files.createDirectory(dir.resolve("shared"));
    String inside = "-Dnulpad.tmpdir=" + Files.createDirectory(shared.resolve("inside"));
    setMode(shared, 0777);
    assertContains(
        doctor("-Dnulpad.tmpdir=" + shared).failed(), shared + ": is writable by other users");
    // One's own directory in it is safe only with a name that nobody else can learn.
    assertTrue(doctor(inside).succeeded().matches("(?s).*/libnulpad[-0-9a-f]{36} .*"));
    setMode(shared, 01777);
    assertContains(doctor(inside).succeeded(), "/libnulpad (");
    assumeTrue(Probe.uid() == 0, "another user's directory needs root");
    Files.setAttribute(shared.resolve("inside"), "unix:uid", 4321);
    assertContains(doctor(inside).failed(), "inside: belongs to another user");
    assertEquals(Set.of("shared", "shared/inside"), snapshot(dir).keySet());
  }

  @Test
  void aPreinstalledLibraryIsUsedIfItIsTheRightOne() throws Exception {
    assertContains(
        doctor("-Dnulpad.library=" + library().getFileName()).succeeded(), "library.so\n");
    assertContains(
        doctor("-Dnulpad.library=absent.so").failed(), "absent.so, named by nulpad.library");
    assertContains(
        doctor("-Dnulpad.library=" + System.getProperty("test.probe")).failed(),
        "is not a nulpad library");
    String other = "9" + Version.NUMBER.substring(1);
    assertContains(
        doctor(patched(Version.NUMBER, other)).failed(),
        "is version " + other + ", but this jar needs " + Version.NUMBER);
  }

  @Test
  void aGlibcThatIsTooOldIsNamed() throws Exception {
    assertContains(doctor(patched("GLIBC_2.1", "GLIBC_9.1")).failed(), "GLIBC_9.1", "not found");
  }

  @Test
  void anUnknownStringLayoutFallsBackToThePortableRoute() throws Exception {
    String option = patched("coder\0", "codex\0");
    assertContains(doctor(option).succeeded(), "strings: portable (the layout self-test failed)");
    assertContains(
        Child.run(dir, Child.JAVA, "-Xcheck:jni", option, "-jar", Child.JAR, "inspect", "\u00E9")
            .succeeded(),
        "C3 A9");
  }

  @Test
  void anotherPlatformOrABadPropertyIsNamed() throws Exception {
    assertContains(doctor("-Dos.name=FreeBSD").failed(), "FreeBSD", "has no native library");
    assertContains(doctor("-Dos.name=Mac OS X").failed(), "this jar has no library for macos-");
    assertContains(doctor("-Dnulpad.strings=fast").failed(), "nulpad.strings must be");
  }

  @Test
  void everyCallGivesTheSameCauseAfterAFailedLoad() throws Exception {
    Child.scenario(
        dir,
        LoaderTest.class,
        "unavailable",
        Child.JAVA,
        "-Dnulpad.library=absent.so",
        "-Dnulpad.backend=native");
  }

  static void unavailable(Path dir) {
    String path = dir + "/absent";
    List<Executable> calls =
        List.of(
            () -> FILES.stat(path),
            () -> FILES.rename(path, path),
            () -> FILES.openDirectory(path),
            () -> FILES.readAllBytes(path),
            () -> FILES.statAll(List.of()),
            () -> FILES.statAll(new NativeStrings(Encoding.UTF_8)),
            () -> FILES.scan(path),
            () -> FILES.deleteTree(path),
            () ->
                FILES.symlinkAll(
                    new NativeStrings(Encoding.UTF_8), new NativeStrings(Encoding.UTF_8)),
            () -> NativeString.of(""),
            () -> NativeString.ofBytes(new byte[0]),
            () -> new NativeStrings(Encoding.UTF_8).argv(),
            StringScope::open,
            Nulpad::backend,
            Errno.EIO::code);
    for (int round = 0; round < 2; round++) {
      for (Executable call : calls) {
        UnsatisfiedLinkError error = assertThrows(UnsatisfiedLinkError.class, call);
        assertSame(Nulpad.unavailabilityCause(), error.getCause());
        assertContains(error.getMessage(), "absent.so");
      }
    }
    assertFalse(Nulpad.isAvailable());
  }

  @Test
  void classLoadersComeAndGo() throws Exception {
    wideTree(dir, 30, 50);
    Child.scenario(dir, LoaderTest.class, "severalLoaders", Child.JAVA);
  }

  static void severalLoaders(Path dir) throws Throwable {
    assertTrue(Nulpad.isAvailable());
    // The thread outlives the libraries that it called, and then ends.
    onThread(
        () -> {
          List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
          for (int i = 0; i < 3; i++) {
            loaders.add(scanInNewLoader(dir));
          }
          await(
              () -> {
                System.gc();
                return loaders.stream().allMatch(loader -> loader.get() == null);
              });
          scanInNewLoader(dir);
        });
    assertEquals(1535, FILES.scan(dir.toString()).size());
  }

  private static WeakReference<ClassLoader> scanInNewLoader(Path dir) throws Exception {
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {Path.of(Child.JAR).toUri().toURL()}, null)) {
      Class<?> files = loader.loadClass(NativeFiles.class.getName());
      Object tree =
          files
              .getMethod("scan", String.class)
              .invoke(files.getMethod("utf8").invoke(null), dir.toString());
      assertEquals(1535, tree.getClass().getMethod("size").invoke(tree));
      return new WeakReference<>(loader);
    }
  }

  @Test
  void nativeAccessIsSilentWhenEnabledAndExplainedWhenDenied() throws Exception {
    List<String> java = List.of(Child.javaFrom(25), "--illegal-native-access=deny");
    List<String> onClassPath = List.of("-cp", Child.JAR, "dev.nulpad.cli.Main", "doctor");
    List<String> asModule =
        List.of("-p", Child.JAR, "-m", "dev.nulpad/dev.nulpad.cli.Main", "doctor");
    assertContains(
        Child.run(dir, java, onClassPath).failed(), "--enable-native-access=ALL-UNNAMED");
    assertContains(Child.run(dir, java, asModule).failed(), "--enable-native-access=dev.nulpad");
    Child.run(dir, java, "--enable-native-access=ALL-UNNAMED", onClassPath).succeeded();
    assertContains(
        Child.run(
                dir, java, "--enable-native-access=dev.nulpad", "-Dnulpad.strings=fused", asModule)
            .succeeded(),
        "strings: fused\n");
    Child.run(dir, java, "-jar", Child.JAR, "doctor").succeeded();
  }
}
