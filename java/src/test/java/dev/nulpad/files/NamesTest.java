package dev.nulpad.files;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.raw;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.DirEntry;
import dev.nulpad.Errno;
import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.NativeString;
import dev.nulpad.TreeVisitor.Action;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;

class NamesTest {
  @TempDir Path dir;

  /** Every way to hand a string to a call, given a path that is valid. */
  private List<ThrowingConsumer<String>> everyPosition(NativeFiles files, String valid) {
    String fresh = dir + "/fresh";
    return List.of(
        files::stat,
        files::lstat,
        files::statOrNull,
        files::lstatOrNull,
        files::exists,
        files::access,
        files::readlink,
        files::realpath,
        files::readdir,
        files::remove,
        files::unlink,
        files::rmdir,
        files::fsync,
        files::readAllBytes,
        files::openDirectory,
        files::newByteChannel,
        files::newInputStream,
        files::newOutputStream,
        files::setTimesToNow,
        files::lsetTimesToNow,
        files::listxattr,
        files::llistxattr,
        files::scan,
        bad -> files.glob(bad, Glob.ant(List.of(), List.of())),
        bad -> files.syncTree(bad, Layout.builder().build()),
        bad -> files.copyFile(valid, bad),
        bad -> files.copyTree(bad, fresh),
        bad -> files.move(valid, bad),
        files::deleteTree,
        files::deleteTreesBelow,
        bad -> files.mkdir(bad, 0777),
        bad -> files.mkdirs(bad, 0777),
        bad -> files.mkfifo(bad, 0666),
        bad -> files.chmod(bad, 0),
        bad -> files.chown(bad, 1, 1),
        bad -> files.lchown(bad, 1, 1),
        bad -> files.truncate(bad, 0),
        bad -> files.setTimes(bad, null, null),
        bad -> files.lsetTimes(bad, null, null),
        bad -> files.write(bad, new byte[0]),
        bad -> files.writeAtomically(bad, new byte[0]),
        bad -> files.rename(bad, fresh),
        bad -> files.rename(valid, bad),
        bad -> files.renameNoReplace(valid, bad),
        bad -> files.renameExchange(valid, bad),
        bad -> files.copy(bad, fresh),
        bad -> files.copy(valid, bad),
        bad -> files.symlink(bad, fresh),
        bad -> files.symlink(valid, bad),
        bad -> files.link(bad, fresh),
        bad -> files.link(valid, bad),
        bad -> files.getxattr(bad, "user.a"),
        bad -> files.getxattr(valid, bad),
        bad -> files.lgetxattr(valid, bad),
        bad -> files.setxattr(valid, bad, new byte[1]),
        bad -> files.lsetxattr(valid, bad, new byte[1]),
        bad -> files.removexattr(valid, bad),
        bad -> files.lremovexattr(valid, bad),
        bad -> files.statAll(Arrays.asList(valid, bad)),
        bad -> files.lstatAll(Arrays.asList(valid, bad)),
        bad -> files.symlinkAll(Arrays.asList("x", bad), List.of(fresh, fresh + 2)),
        bad -> files.symlinkAll(List.of("x", "y"), Arrays.asList(fresh, bad)),
        bad -> files.walk(bad, (path, type, stat) -> Action.CONTINUE));
  }

  @Test
  @Tag("unix")
  void everyCallRefusesBeforeAnySystemCall() throws Throwable {
    String keep = touch(dir, "keep");
    String other = touch(dir, "other");
    touch(dir, "keep?");
    Map<String, String> before = snapshot(dir);
    Map<String, NativeFiles> endings =
        Map.of(
            "\0.tmp",
            FILES,
            "\0\u03A9",
            FILES,
            "\0",
            LATIN1,
            "\u03A9",
            LATIN1,
            "\uDC80",
            LATIN1,
            "\uD83C",
            FILES,
            "\uDF35x",
            FILES);
    Faults.run(
        () -> {
          endings.forEach(
              (ending, files) -> {
                for (ThrowingConsumer<String> call : everyPosition(files, other)) {
                  InvalidPathException refusal =
                      assertThrows(InvalidPathException.class, () -> call.accept(keep + ending));
                  assertEquals(keep.length(), refusal.getIndex());
                  assertEquals(keep + ending, refusal.getInput());
                  assertThrows(NullPointerException.class, () -> call.accept(null));
                }
              });
          assertEquals(0, Faults.calls());
        });
    assertEquals(before, snapshot(dir));
  }

  @Test
  void aRefusalNamesItsCauseAndPrintsSafely() {
    assertEquals(
        "NUL character at index 1: a\\u0000b",
        assertThrows(InvalidPathException.class, () -> FILES.stat("a\0b")).getMessage());
    assertEquals(
        "NUL character at index 0: \\u0000\\u001B\\u202E\\u2028\u00E9",
        assertThrows(InvalidPathException.class, () -> FILES.stat("\0\u001B\u202E\u2028\u00E9"))
            .getMessage());
    assertEquals(
        "Lone surrogate at index 0: \\uD83C",
        assertThrows(InvalidPathException.class, () -> FILES.stat("\uD83C")).getMessage());
    assertEquals(
        "Character outside Latin-1",
        assertThrows(InvalidPathException.class, () -> LATIN1.stat("a\u03A9")).getReason());
  }

  @Test
  void nulIsFoundAtEveryOffsetWithBothCoders() {
    for (String filler : List.of("a", "\u00E9", "\u6F22")) {
      for (int length = 1; length <= 140; length++) {
        for (int offset = 0; offset < length; offset++) {
          String path = filler.repeat(offset) + "\0" + filler.repeat(length - offset - 1);
          NativeFiles files = length % 2 == 0 && !filler.equals("\u6F22") ? LATIN1 : FILES;
          assertEquals(
              offset, assertThrows(InvalidPathException.class, () -> files.stat(path)).getIndex());
        }
      }
    }
  }

  @Test
  @Tag("unix")
  void theEncodingDecidesTheBytes() throws IOException {
    assertTrue(FILES.mkdir(dir + "/caf\u00E9", 0777));
    assertEquals(Set.of("caf%C3%A9"), rawNames(dir));
    assertTrue(LATIN1.mkdir(dir + "/caf\u00E9", 0777));
    assertEquals(Set.of("caf%C3%A9", "caf%E9"), rawNames(dir));
    assertEquals(Set.of("caf\u00E9", "caf\uDCE9"), names(FILES));
    assertEquals(Set.of("caf\u00C3\u00A9", "caf\u00E9"), names(LATIN1));
  }

  @Test
  @Tag("unix")
  void theLocalePlaysNoPart() throws IOException {
    Files.writeString(raw(dir, "gr%C3%BCn"), "abc");
    assertEquals(Set.of("gr\u00FCn"), names(FILES));
    assertEquals(3, FILES.stat(dir + "/gr\u00FCn").size());
    FILES.rename(dir + "/gr\u00FCn", dir + "/wei\u00DF");
    assertEquals(Set.of("wei%C3%9F"), rawNames(dir));
    assertTrue(FILES.remove(dir + "/wei\u00DF"));
    assertEquals(Set.of(), rawNames(dir));
  }

  @Test
  void aSurrogatePairIsOneCharacterAcrossEveryVectorBoundary() throws IOException {
    Files.writeString(raw(dir, "%F0%9F%8C%B5"), "cactus");
    for (int slashes = 1; slashes < 140; slashes++) {
      assertEquals(6, FILES.stat(dir + "/".repeat(slashes) + "\uD83C\uDF35").size());
    }
  }

  @Test
  void fourBytesComeBackAsOnePair() throws IOException {
    Path name = raw(dir, "%F0%A0%AE%B7");
    Support.link(name, name.getFileName());
    assertEquals(Set.of("\uD842\uDFB7"), names(FILES));
    assertEquals("\uD842\uDFB7", FILES.readlink(dir + "/\uD842\uDFB7"));
  }

  @Test
  @Tag("unix")
  void everyListedNameReachesItsOwnFile() throws IOException {
    List<String> names =
        List.of(
            "%FF",
            "%C0%80",
            "%ED%A0%80",
            "%EF%BF%BD",
            "%F0%9F%8C",
            "a%80%C3%A9",
            "%F4%90%80%80",
            "e%CC%81",
            "%C3%A9",
            "%0A",
            "%3F");
    for (int i = 0; i < names.size(); i++) {
      Files.write(raw(dir, names.get(i)), new byte[i]);
    }
    for (NativeFiles files : List.of(FILES, LATIN1)) {
      Set<Long> sizes = new HashSet<>();
      for (String name : names(files)) {
        sizes.add(files.stat(dir + "/" + name).size());
      }
      assertEquals(names.size(), sizes.size());
      assertEquals(names(files), Set.copyOf(paths(files.scan(dir.toString()))));
    }
    assertEquals(7, FILES.stat(dir + "/e\u0301").size());
    assertEquals(8, FILES.stat(dir + "/\u00E9").size());
  }

  @Test
  @Tag("unix")
  void pathMaxCountsBytes() throws Throwable {
    String longest = "/".repeat(4095 - dir.toString().length()) + dir;
    assertTrue(FILES.stat(longest).isDirectory());
    assertTrue(FILES.stat(NativeString.of(longest)).isDirectory());
    String wide = "/".repeat(4095 - dir.toString().length() - 4) + dir + "/\u6F22";
    assertNull(FILES.statOrNull(wide));
    Faults.run(
        () -> {
          for (String tooLong :
              List.of("/" + longest, "/" + wide, "\u6F22".repeat(4095), "\u00E9".repeat(2048))) {
            assertErrno(Errno.ENAMETOOLONG, () -> FILES.statOrNull(tooLong));
            assertErrno(Errno.ENAMETOOLONG, () -> FILES.stat(NativeString.of(tooLong)));
            assertErrno(Errno.ENAMETOOLONG, () -> FILES.symlink(tooLong, dir + "/link"));
          }
          assertEquals(0, Faults.calls());
        });
  }

  @Test
  void aCountedStringWithANulIsNoPath() throws IOException {
    String keep = touch(dir, "keep");
    NativeString counted = NativeString.ofBytes(bytes(keep + "\0.tmp"));
    assertEquals(
        keep.length(),
        assertThrows(InvalidPathException.class, () -> FILES.stat(counted)).getIndex());
    assertThrows(
        InvalidPathException.class,
        () -> FILES.readAllBytes(NativeString.of(".").resolve(counted)));
  }

  private Set<String> names(NativeFiles files) throws IOException {
    return files.readdir(dir.toString()).stream().map(DirEntry::name).collect(Collectors.toSet());
  }
}
