package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Mounts.tool;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.withOwnMounts;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.ScanOptions;
import dev.nulpad.changes.AwaitTest.Waiting;
import dev.nulpad.changes.TrackerTest.ForBothTrackers;
import dev.nulpad.support.Child;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Probe;
import java.io.BufferedReader;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Mounts and file systems under a tracker. {@link RandomMountsTest} combines the common ones. */
@Tag("native")
@Tag("any-jvm")
class MountsTest {
  @TempDir Path dir;

  @Test
  void aFuseFileSystemChangesBehindTheKernel() throws Throwable {
    Path home = Files.createDirectory(dir.resolve("home"));
    write(home, "backing/a", "one");
    Mounts.with(
        home,
        "fuse",
        point -> {
          ScanOptions skipping = ScanOptions.defaults().withSkippedDirectories(List.of("backing"));
          try (Follower on = Follower.of(true, point);
              Follower above = new Follower(true, home, skipping, Snapshot.empty());
              Follower beside =
                  new Follower(true, home, skipping.withOneFileSystem(true), Snapshot.empty())) {
            write(home, "backing/b", "one");
            on.expect("A b");
            on.expectStatus(false, "type fuse");
            above.expect("A mount/b");
            above.expectStatus(false, "type fuse");
            write(point, "c", "one");
            beside.expect();
            beside.expectStatus(true, "scans: 1,");
          }
        });
  }

  @Test
  void mountsComeAndGo() throws Throwable {
    Path root = dir.resolve("root");
    Path point = write(root, "point/hidden", "one").getParent();
    Path bound = write(root, "bound", "one");
    Path source = write(dir, "source", "two");
    withOwnMounts(
        () -> {
          try (Follower build = Follower.withDigests(true, root)) {
            Waiting waiting = new Waiting(build);
            tool(dir, "mount", "-t", "tmpfs", "none", point);
            assertEquals(List.of("D point/hidden"), waiting.result());
            write(point, "shown", "one");
            build.expect("A point/shown", "D point/hidden");
            tool(dir, "mount", "-t", "tmpfs", "none", Files.createDirectory(dir.resolve("far")));
            write(point, "shown", "two");
            build.expect("M point/shown");
            build.expectStatus(true, "scans: 2,");
            tool(dir, "umount", point, dir.resolve("far"));
            build.expect("A point/hidden", "D point/shown");

            tool(dir, "mount", "--bind", source, bound);
            build.expect("M bound");
            Files.writeString(source, "three");
            build.expect("M bound");
            build.expectStatus(true, "mounted");

            Path twin = Files.createDirectory(root.resolve("twin"));
            tool(dir, "mount", "--bind", point, twin);
            build.expect("A twin", "A twin/hidden");
            write(point, "hidden", "two");
            build.expect("M point/hidden", "M twin/hidden");
            build.expectStatus(false, "another name");
            tool(dir, "umount", bound, twin);
          }
        });
  }

  @Test
  void aMountedFileMovesWithItsDirectory() throws Throwable {
    Path root = dir.resolve("root");
    Path bound = write(root, "old/bound", "one");
    Path source = write(dir, "source", "two");
    withOwnMounts(
        () -> {
          tool(dir, "mount", "--bind", source, bound);
          try (Follower build = Follower.withDigests(true, root)) {
            Files.move(root.resolve("old"), root.resolve("new"));
            build.expect("A new", "A new/bound", "D old", "D old/bound");
            Files.writeString(source, "three");
            build.expect("M new/bound");
          } finally {
            tool(dir, "umount", root.resolve("new/bound"));
          }
        });
  }

  @Test
  void aBindMountOfAnotherDirectoryGetsTheSameLine() throws Throwable {
    Path source = write(dir, "up/from/a", "one").getParent();
    Path point = dir.resolve("root/m");
    withOwnMounts(
        () -> {
          mount(source, point, Mounter.BIND);
          try (Follower build = Follower.withDigests(true, point.getParent())) {
            assertEquals(0, Probe.unmount(point.toString()));
            Files.move(dir.resolve("up"), dir.resolve("old"));
            write(source, "a", "two");
            mount(source, point, Mounter.BIND);
            build.expect("M m/a");
            write(source, "a", "three");
            build.expect("M m/a");
            build.expectStatus(true, "scans: 2,");
          }
        });
  }

  @ForBothTrackers
  void anImageBelowAnOverlayIsSwapped(boolean watches) throws Throwable {
    Mounter.makeImages(dir, "squashfs");
    for (String name : List.of("lower", "upper", "work", "root")) {
      Files.createDirectory(dir.resolve(name));
    }
    String layers = "lowerdir=lower,upperdir=upper,workdir=work";
    withOwnMounts(
        () -> {
          try (Follower build = Follower.withDigests(watches, dir.resolve("root"))) {
            for (int version = 0; version < 2; version++) {
              tool(dir, "mount", "-o", "loop,ro", "squashfs" + version, "lower");
              tool(dir, "mount", "-t", "overlay", "-o", layers, "none", "root");
              assertEquals(
                  version == 0 ? List.of("A a.c", "A b.c") : List.of("M a.c"), build.next());
              // The layers are on two file systems, so the files' device is not in the table.
              assertEquals(watches, build.tracker.isWatching(), build.tracker.describe());
              tool(dir, "umount", "root", "lower");
            }
          }
        });
  }

  @Test
  void aFileOfAnImageThatCannotBeReadIsNoChange() throws Throwable {
    setMode(write(dir, "files/secret", "one"), 0);
    Path root = Files.createDirectory(dir.resolve("root"));
    tool(dir, "mksquashfs", "files", "image", "-processors", "1");
    withOwnMounts(
        () -> {
          tool(dir, "mount", "-o", "loop,ro", "image", root);
          unprivileged(dir, () -> Follower.of(false, root).expect());
        });
  }

  @Test
  void aSubvolumeIsWatchedThoughTheTableLacksItsDevice() throws Throwable {
    Mounts.with(
        dir,
        "btrfs",
        root -> {
          tool(root, "btrfs", "subvolume", "create", "sub");
          try (Follower build = Follower.of(true, root)) {
            write(root, "sub/a", "one");
            build.expect("A sub/a");
            build.expectStatus(true, "scans: 1,");
          }
        });
  }

  @Test
  void aChrootHidesWhatTheTreeIsOn() throws Throwable {
    write(dir, "backing/a", "one");
    // This loads what the JDK would look for in the chroot.
    Follower.withDigests(true, dir.resolve("backing")).close();
    Mounts.with(
        dir,
        "fuse",
        point -> {
          Path jail = Files.createDirectories(point.resolve("jail/root")).getParent();
          withOwnMounts(
              () -> {
                tool(
                    dir,
                    "mount",
                    "-t",
                    "proc",
                    "none",
                    Files.createDirectory(jail.resolve("proc")));
                assertEquals(0, Probe.chroot(jail.toString()));
                try (Follower build = Follower.of(true, Path.of("/root"))) {
                  build.expectStatus(false, "type unknown");
                }
              });
        });
  }

  @Test
  @Tag("process")
  void anotherProcessMountsWhereWeAreNotTold() throws Exception {
    write(dir, "root/m/hidden", "one");
    tool(dir, "unshare", "--mount", "true");
    String script = "echo ready; read -r _; mount -t tmpfs none root/m; echo mounted; read -r _";
    Process other = Child.launch(dir, "unshare", "--mount", "sh", "-c", script);
    try (BufferedReader output = other.inputReader();
        PrintWriter input = new PrintWriter(other.outputWriter(), true)) {
      assertEquals("ready", output.readLine());
      Path root = Path.of("/proc/" + other.pid() + "/root" + dir.toRealPath() + "/root");
      try (Follower build = Follower.of(true, root)) {
        input.println();
        assertEquals("mounted", output.readLine());
        assertEquals(List.of("M m", "D m/hidden"), build.next());
        build.expectStatus(false, "not told of");
      }
    } finally {
      other.destroyForcibly().waitFor();
    }
  }
}
