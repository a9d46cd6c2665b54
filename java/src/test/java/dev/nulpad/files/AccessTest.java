package dev.nulpad.files;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assumeNative;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Errno;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Mounts;
import dev.nulpad.support.Probe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An atomic write never gives anyone more than the name gave before. */
@Tag("filesystem")
@Tag("unix")
class AccessTest {
  @TempDir Path dir;

  private String acl(String name) throws Exception {
    return Mounts.tool(dir, "getfacl", "--numeric", name);
  }

  private void replace(String name) throws IOException {
    FILES.writeAtomically(dir + "/" + name, bytes("new"));
    assertFalse(Files.isSymbolicLink(dir.resolve(name)));
  }

  @Test
  void anAclIsPassedOnAndADefaultOneIsNotAdded() throws Throwable {
    assumeNative("java.nio cannot see a POSIX ACL");
    assumeFalse(
        System.getProperty("test.filesystem", "").startsWith("fuse"), "the kernel hides ACLs");
    setMode(Path.of(touch(dir, "named")), 0600);
    setMode(Path.of(touch(dir, "plain")), 0660);
    Mounts.tool(dir, "setfacl", "-m", "u:1234:rw", "named");
    Mounts.tool(dir, "setfacl", "-d", "-m", "u:4321:rw", ".");
    for (String name : List.of("named", "plain")) {
      String before = acl(name);
      replace(name);
      assertEquals(before, acl(name));
    }
    replace("new");
    assertContains(acl("new"), "user:4321:rw-");
    Faults.run(
        () -> {
          Faults.failWith(Errno.EINVAL, Faults.Call.FSETXATTR, 0, Faults.ALWAYS);
          replace("named");
        });
    assertEquals(0600, mode(dir.resolve("named")));
  }

  @Test
  void aLinkPassesOnNoMoreThanItsTargetGave() throws IOException {
    assumeFalse(Boolean.getBoolean("test.emulated"), "an emulator puts its own root in the way");
    Map<String, List<Integer>> targetAndResult = new LinkedHashMap<>();
    targetAndResult.put("secret", List.of(0600, 0600));
    targetAndResult.put("setuid", List.of(04750, 0750));
    targetAndResult.put("open/file", List.of(0644, 0644));
    targetAndResult.put("closed/below/file", List.of(0644, 0600));
    for (Map.Entry<String, List<Integer>> row : targetAndResult.entrySet()) {
      setMode(Path.of(touch(dir, row.getKey())), row.getValue().get(0));
    }
    setMode(dir.resolve("open"), 0755);
    setMode(dir.resolve("closed"), 0700);
    for (Map.Entry<String, List<Integer>> row : targetAndResult.entrySet()) {
      Files.createSymbolicLink(dir.resolve("hop"), dir.resolve(row.getKey()));
      Files.createSymbolicLink(dir.resolve("link"), Path.of("hop"));
      replace("link");
      assertEquals(row.getValue().get(1), mode(dir.resolve("link")), row.getKey());
      Files.delete(dir.resolve("link"));
      Files.delete(dir.resolve("hop"));
    }
  }

  @Test
  void anotherGroupGainsNothingAndNeitherDoesTheOldOne() throws Throwable {
    assumeTrue(Probe.uid() == 0, "another user's files need root");
    Map<Integer, Integer> modes = Map.of(0664, 0644, 0606, 0600, 06755, 0755);
    for (int mode : modes.keySet()) {
      setMode(Path.of(touch(dir, "f" + mode)), mode);
    }
    unprivileged(
        dir,
        () -> {
          for (int mode : modes.keySet()) {
            replace("f" + mode);
            assertEquals(modes.get(mode), mode(dir.resolve("f" + mode)));
          }
        });
    setMode(Path.of(touch(dir, "own")), 04750);
    replace("own");
    assertEquals(04750, mode(dir.resolve("own")));
  }

  /** Runs {@code body} with a 600 KB file of mode 0644 on a file system of 1 MB. */
  private void nearlyFull(String scratchSize, ThrowingConsumer<Path> body) throws Throwable {
    List<String> scratchDirectories = List.of("/dev/shm", "/var/tmp");
    assumeFalse(scratchDirectories.stream().anyMatch(dir::startsWith), "it would be mounted over");
    Mounts.with(
        dir,
        "tmpfs size=1m",
        point -> {
          // In this namespace only, so that the test writes nothing to the machine's own.
          for (String scratch : scratchDirectories) {
            Mounts.tool(dir, "mount", "-t", "tmpfs", "-o", "size=" + scratchSize, "none", scratch);
          }
          Path file = Files.write(point.resolve("file"), ContentsTest.randomBytes(600_000));
          setMode(file, 0644);
          body.accept(file);
          assertEquals("new", Files.readString(file));
          assertEquals(Set.of("file"), rawNames(point));
          assertEquals(Set.of(), rawNames(Path.of("/dev/shm")));
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"u::rw", "u:1234:-", "g::-,u:1234:r"})
  void aFileThatDoesNotFitTwiceKeepsItsModeAndAcl(String entries) throws Throwable {
    nearlyFull(
        "1m",
        file -> {
          Mounts.tool(dir, "setfacl", "-m", entries, file);
          String before = acl("mount/file");
          replace("mount/file");
          assertEquals(before, acl("mount/file"));
          assertEquals(0644, mode(file));
        });
  }

  @Test
  void withNoRoomAnywhereAUserWhoWasShutOutStaysOut() throws Throwable {
    nearlyFull(
        "64k",
        file -> {
          Mounts.tool(dir, "setfacl", "-m", "u:1234:-", file);
          String before = acl("mount/file");
          replace("mount/file");
          assertTrue(mode(file) == 0600 || before.equals(acl("mount/file")));
        });
  }

  @Test
  void aLinkThroughAPrivateDirectoryIsReplacedByAPrivateFile() throws IOException {
    Path open = Files.writeString(dir.resolve("open"), "old");
    setMode(open, 0644);
    Path hidden = Files.createDirectory(dir.resolve("hidden"));
    Path link = dir.resolve("link");
    Files.createSymbolicLink(link, Files.createSymbolicLink(hidden.resolve("hop"), open));
    setMode(hidden, 0700);
    FILES.writeAtomically(link, new byte[1]);
    assertEquals(0600, mode(link));
  }
}
