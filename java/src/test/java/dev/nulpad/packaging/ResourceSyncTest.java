package dev.nulpad.packaging;

import static dev.nulpad.packaging.SyncProject.contents;
import static dev.nulpad.packaging.SyncProject.editQuietly;
import static dev.nulpad.packaging.SyncProject.identity;
import static dev.nulpad.packaging.SyncProject.write;
import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.support.Child;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The step that the example plugins share, without a build tool. */
@Tag("process")
@Tag("concurrent")
class ResourceSyncTest {
  private static final String STEP = "examples/maven-plugin/src/main/java/example/sync";

  @TempDir static Path classes;

  @TempDir Path dir;

  private SyncProject project;

  @BeforeAll
  static void compile() throws Exception {
    try (Stream<Path> sources = Files.list(Child.PROJECT.resolve(STEP))) {
      Child.run(classes, Child.JAVA + "c", "-cp", Child.JAR, "-d", ".", sources.toList())
          .succeeded();
    }
  }

  @BeforeEach
  void buildOnce() throws Exception {
    project =
        new SyncProject(dir, "build", "step/state") {
          @Override
          Child build() throws Exception {
            return runStep(classes, root, source, excluded, output);
          }
        };
    assertEquals("true", project.buildAndCheck("the first run"));
  }

  /** The result's output is what the step returned or threw. */
  private static Child runStep(Path classes, Path root, Path source, String excluded, Path output)
      throws Exception {
    Glob glob = Glob.maven(List.of(), List.of("**/*." + excluded)).withDefaultExcludes(true);
    try (URLClassLoader loader = new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
      Class<?> type = loader.loadClass("example.sync.ResourceSync");
      Object step =
          type.getConstructor(Path.class, Glob.class, Path.class, Path.class)
              .newInstance(source, glob, output, root.resolve("build/step/state"));
      Object wrote = type.getMethod("run", Path.class).invoke(step, root.resolve("build"));
      return new Child(0, wrote.toString());
    } catch (InvocationTargetException failure) {
      if (failure.getCause() instanceof IOException cause) {
        return new Child(1, cause.toString());
      }
      throw failure;
    }
  }

  @ParameterizedTest
  @EnumSource
  void isRightAfter(SyncEdit edit) throws Exception {
    edit.apply(project);
    project.buildAndCheck(edit.name());
    assertEquals("false", project.buildAndCheck("no change"));
  }

  @Test
  void storesTheStateOnceMoreAndThenWritesNothing() throws Exception {
    Object fresh = identity(project.state);
    project.buildAndCheck("no change");
    Object settled = identity(project.state);
    assertNotEquals(fresh, settled);
    project.buildAndCheck("no change again");
    assertEquals(settled, identity(project.state));
  }

  @ParameterizedTest
  @CsvSource({"same, same", "folder, folder", "new, same", "new, folder"})
  void refusesASourceThatLinksIntoTheOutput(String link, String target) throws Exception {
    FILES.deleteTree(project.source.resolve(link));
    Files.createSymbolicLink(project.source.resolve(link), project.output.resolve(target));
    Map<String, String> before = contents(project.output);
    assertContains(project.build().failed(), "refusing a source inside the root");
    assertEquals(before, contents(project.output));
  }

  @Test
  void isRightAfterOneEditOnTopOfAnother() throws Exception {
    project.surviveEachEdit();
  }

  @Test
  void isRightAfterRandomEdits() throws Exception {
    Random random = new Random(1);
    for (int round = 0; round < 100; round++) {
      for (int left = random.nextInt(4); left > 0; left--) {
        editAtRandom(random.nextInt(8) == 0 ? project.output : project.source, random);
      }
      project.excluded = random.nextInt(8) == 0 ? "md" : "log";
      project.buildAndCheck("round " + round);
    }
  }

  /** There are few names, so that files and directories often take each other's places. */
  private static void editAtRandom(Path root, Random random) throws IOException {
    Path path = root;
    for (int depth = random.nextInt(3); depth >= 0; depth--) {
      if (!Files.isDirectory(path)) {
        Files.deleteIfExists(path);
        Files.createDirectory(path);
      }
      path = path.resolve(List.of("x", "y", "z.md").get(random.nextInt(3)));
    }
    if (Files.isRegularFile(path) && random.nextBoolean()) {
      editQuietly(path);
      return;
    }
    FILES.deleteTree(path);
    if (random.nextInt(3) > 0) {
      write(path, Integer.toString(random.nextInt()));
    }
  }

  @Test
  void syncsManyChangesAtOnceAndKeepsWhatIsRight() throws Exception {
    Object untouched = identity(project.output.resolve("same"));
    Support.wideTree(Files.createDirectory(project.source.resolve("many")), 21, 100);
    SyncEdit.REMOVAL.apply(project);
    project.buildAndCheck("many additions");
    assertEquals(untouched, identity(project.output.resolve("same")));
  }

  @Test
  void passesOverALinkToADirectoryAboveIt() throws Exception {
    Map<String, String> withoutLoop = project.expected();
    Files.createSymbolicLink(project.source.resolve("a/loop"), Path.of(".."));
    project.build().succeeded();
    assertEquals(withoutLoop, contents(project.output));
  }

  @Test
  void aBuildThatIsKilledIsMended() throws Exception {
    Support.wideTree(Files.createDirectory(project.source.resolve("many")), 10, 100);
    Process build = Child.launch(dir, stepInItsOwnJvm());
    while (build.isAlive() && Files.notExists(project.output.resolve("many"))) {
      Thread.sleep(1);
    }
    build.destroyForcibly().waitFor();
    assertTrue(Files.exists(project.output.resolve("many")));
    FILES.deleteTree(project.source.resolve("many"));
    project.buildAndCheck("a kill");
  }

  @Test
  void aStateFileOfAnyLengthOnlyCostsASync() throws Exception {
    int whole = (int) Files.size(project.state);
    for (int length : new int[] {0, 4, 5, 30, whole / 2, whole - 1, whole + 1}) {
      Files.write(project.state, Arrays.copyOf(Files.readAllBytes(project.state), length));
      editQuietly(project.source.resolve("edited"));
      project.buildAndCheck("a state of " + length + " bytes");
    }
  }

  @Test
  void aMissingSourceEmptiesTheOutputUntilItIsBack() throws Exception {
    Path away = Files.move(project.source, dir.resolve("away"));
    project.build().succeeded();
    assertEquals(Map.of(), contents(project.output));
    Files.move(away, project.source);
    project.buildAndCheck("the source's return");
  }

  @Test
  void aBuildThatStopsHalfWayIsMended() throws Exception {
    write(project.source.resolve("added"), "Copied before the failure");
    write(project.source.resolve("large"), "x".repeat(16 << 20));
    Child stopped =
        Child.run(dir, "sh", "-c", "ulimit -f 8192 && exec \"$@\"", "sh", stepInItsOwnJvm());
    assertContains(stopped.output(), "large: File too large");
    assertTrue(Files.exists(project.output.resolve("added")));
    Files.delete(project.source.resolve("added"));
    Files.delete(project.source.resolve("large"));
    project.buildAndCheck("a failed copy");
    assertFalse(Files.exists(project.output.resolve("added")));
  }

  private List<Object> stepInItsOwnJvm() {
    List<Path> arguments = List.of(classes, dir, project.source, project.output);
    return List.of(Child.JAVA, Child.testOptions(), ResourceSyncTest.class.getName(), arguments);
  }

  public static void main(String[] arguments) throws Exception {
    List<Path> paths = Stream.of(arguments).map(Path::of).toList();
    System.out.println(runStep(paths.get(0), paths.get(1), paths.get(2), "log", paths.get(3)));
  }

  @ParameterizedTest
  @CsvSource({
    "assets, assets, is not below the build directory",
    "assets, ., is not below the build directory",
    "assets, outside, is not below the build directory",
    "assets, build, is not below the build directory",
    "assets, build/made/.., is not below the build directory",
    "assets, build/missing/../../outside, is not below the build directory",
    "assets, build/to-root/outside, is not below the build directory",
    "assets, build/missing/../to-root/outside, is not below the build directory",
    "assets, build/step, holds the state file",
    "build/made, build/made, is in the source directory",
    "build/made, build/made/out, is in the source directory",
    "to-made, build/made, is in the source directory",
    "build/made/deep, build/made, holds the source directory",
    "to-made/deep, build/./made, holds the source directory",
    "build/to-root/assets, build/to-root, holds the source directory",
  })
  void refusesAnOutputThatCouldCostAFile(String source, String output, String reason)
      throws Exception {
    write(dir.resolve("build/made/deep/only-copy"), "Precious");
    Files.createSymbolicLink(dir.resolve("to-made"), Path.of("build/made"));
    Files.createSymbolicLink(dir.resolve("build/to-root"), Path.of(".."));
    Map<String, String> before = Support.snapshot(dir);
    project.source = dir.resolve(source);
    project.output = dir.resolve(output);
    assertContains(project.build().failed(), reason);
    assertEquals(before, Support.snapshot(dir));
  }

  @Test
  void refusesASourceThatLinksIntoTheOutput() throws Exception {
    Path file = project.output.resolve("only-copy");
    write(file, "Precious");
    Files.createSymbolicLink(project.source.resolve("back"), file);
    assertContains(project.build().failed(), "refusing a source inside the root");
    assertEquals("Precious", Files.readString(file));
  }
}
