package dev.nulpad.files;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.raw;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.ScanOptions;
import dev.nulpad.changes.ChangeTracker;
import dev.nulpad.changes.Changes;
import dev.nulpad.changes.Snapshot;
import dev.nulpad.support.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A plugin's work with {@code Path}s alone, on a name that no locale can spell. */
@Tag("unix")
class PathOverloadsTest {
  private static final Glob ALL = Glob.ant(List.of(), List.of());

  @TempDir Path dir;

  static void workWithPaths(Path top) throws IOException {
    Path name = raw(top, "caf%C3%A9%FF").getFileName();
    Path base = top.equals(Path.of(System.getProperty("user.dir"))) ? Path.of("") : top;
    Path source = Files.createDirectory(base.resolve("source"));
    FILES.write(source.resolve(name), bytes("one"));
    assertEquals(List.of(name), FILES.glob(source, ALL));
    assertEquals(List.of(name), LATIN1.glob(source, ALL));

    try (ChangeTracker tracker = ChangeTracker.scanning(FILES, source, ScanOptions.defaults())) {
      Changes first = tracker.since(Snapshot.empty());
      assertEquals(List.of(name), first.addedPaths());
      FILES.writeAtomically(source.resolve(name), bytes("two"));
      assertEquals(List.of(name), tracker.since(first.snapshot()).modifiedPaths());
      FILES.move(source.resolve(name), base.resolve(name));
      assertEquals(List.of(name), tracker.since(first.snapshot()).removedPaths());
    }
    FILES.copyFile(base.resolve(name), source.resolve(name));
    FILES.copyTree(source, base.resolve("copy"));
    FILES.copyTree(base.resolve("copy"), base.resolve("filtered"), ALL);
    assertEquals("two", Files.readString(base.resolve("filtered").resolve(name)));

    Layout.Builder layout = Layout.builder().at(name).copyOf(source.resolve(name));
    layout.at(Path.of("hard")).hardLinkTo(base.resolve(name)).at(Path.of("soft")).symlinkTo(name);
    layout.at(Path.of("tree")).filesOf(source, ALL);
    Path box = base.resolve("box");
    assertEquals(
        List.of(
            name, Path.of("hard"), Path.of("soft"), Path.of("tree"), Path.of("tree").resolve(name)),
        FILES.syncTree(box, layout.build()).changedPaths());
    assertEquals("two", Files.readString(box.resolve("soft")));
    assertEquals(name, Files.readSymbolicLink(box.resolve("soft")));
    assertTrue(Files.isSameFile(box.resolve("hard"), base.resolve(name)));

    Path other = base.resolve("other");
    assertThrows(InvalidPathException.class, () -> LATIN1.syncTree(other, layout.build()));
    assertFalse(Files.exists(other));
  }

  @Test
  void namesKeepTheirBytes() throws IOException {
    workWithPaths(dir);
  }

  /** In a Gradle daemon, {@code user.dir} need not be the process's directory. */
  @Test
  @Tag("process")
  void relativePathsStartWhereJavaNioStartsThem() throws Exception {
    Path project = Files.createDirectory(dir.resolve("project"));
    List<String> launcher = List.of("env", "-C", dir.toString(), "LC_ALL=C", Child.JAVA);
    Child.scenario(project, getClass(), "workWithPaths", launcher, "-Duser.dir=" + project);
    assertEquals(List.of(project), Files.list(dir).toList());
  }

  static void syncTheEmptyPath(Path unused) {
    assertErrno(Errno.EINVAL, () -> FILES.syncTree(Path.of(""), Layout.builder().build()));
  }

  /** In a process of its own, whose working directory is all that a fault could empty. */
  @Test
  @Tag("process")
  void theEmptyPathIsNoRootOfASync() throws Exception {
    Path project = Files.createDirectories(dir.resolve("project/kept")).getParent();
    List<String> launcher = List.of("env", "-C", dir.toString(), Child.JAVA);
    Child.scenario(project, getClass(), "syncTheEmptyPath", launcher, "-Duser.dir=" + project);
    assertTrue(Files.exists(project.resolve("kept")));
  }
}
