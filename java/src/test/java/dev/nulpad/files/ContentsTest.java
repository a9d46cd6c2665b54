package dev.nulpad.files;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.hex;
import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.openDescriptors;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.start;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.wideTree;
import static dev.nulpad.support.Support.withOwnMounts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.DSYNC;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.nulpad.Errno;
import dev.nulpad.NativeChannel;
import dev.nulpad.NativeDirectory;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("filesystem")
public class ContentsTest {
  @TempDir Path dir;

  public static byte[] randomBytes(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 4096, 262_144, 262_145, 1_000_003})
  void contentsSurviveEveryRoute(int size) throws IOException {
    byte[] contents = randomBytes(size);
    for (String name : List.of("plain", "atomic", "copy", "stream", "direct")) {
      Files.write(dir.resolve(name), new byte[size + 10]);
    }
    FILES.write(dir + "/plain", contents);
    FILES.writeAtomically(dir + "/atomic", contents);
    FILES.copy(dir + "/plain", dir + "/copy");
    try (InputStream in = FILES.newInputStream(dir + "/plain");
        OutputStream out = FILES.newOutputStream(dir + "/stream")) {
      in.transferTo(out);
    }
    try (NativeChannel channel =
        FILES.newByteChannel(dir + "/direct", WRITE, TRUNCATE_EXISTING, DSYNC)) {
      assertEquals(size, channel.write(ByteBuffer.allocateDirect(size).put(contents).flip()));
      channel.force();
    }
    assertEquals(5, rawNames(dir).size());
    for (String name : rawNames(dir)) {
      assertArrayEquals(contents, Files.readAllBytes(dir.resolve(name)), name);
      assertArrayEquals(contents, FILES.readAllBytes(dir + "/" + name), name);
    }
    assertEquals(List.of(), openDescriptors(dir));
  }

  @Test
  @Tag("unix")
  void filesThatReportSizeZeroAreReadToTheirEnd() throws Throwable {
    byte[] expected = Files.readAllBytes(Path.of("/proc/self/cmdline"));
    assertEquals(0, FILES.stat("/proc/self/cmdline").size());
    assertArrayEquals(expected, FILES.readAllBytes("/proc/self/cmdline"));
    FILES.copy("/proc/self/cmdline", dir + "/copy");
    assertArrayEquals(expected, Files.readAllBytes(dir.resolve("copy")));

    byte[] piped = randomBytes(300_000);
    Support.mkfifo(dir + "/pipe");
    FutureTask<Void> writer = start(() -> FILES.write(dir + "/pipe", piped));
    assertArrayEquals(piped, FILES.readAllBytes(dir + "/pipe"));
    finish(writer);
    writer = start(() -> FILES.write(dir + "/pipe", piped));
    try (InputStream in = FILES.newInputStream(dir + "/pipe")) {
      assertArrayEquals(piped, in.readAllBytes());
    }
    finish(writer);
  }

  @Test
  @Tag("unix")
  void copyingOntoItselfLosesNothing() throws IOException {
    String file = touch(dir, "file");
    FILES.link(file, dir + "/hard");
    FILES.symlink("file", dir + "/soft");
    for (String same : List.of(file, dir + "/hard", dir + "/soft", dir + "/./file")) {
      FILES.copy(file, same);
    }
    assertErrno(Errno.EISDIR, () -> FILES.copy(dir.toString(), file));
    assertThrows(NoSuchFileException.class, () -> FILES.copy(dir + "/none", file));
    assertEquals("file", Files.readString(Path.of(file)));
  }

  @Test
  @Tag("unix")
  void copiesAndAtomicWritesCarryTheMode() throws IOException {
    Path file = Path.of(touch(dir, "file"));
    setMode(file, 04700);
    FILES.copy(file.toString(), dir + "/copy");
    assertEquals(0700, mode(dir.resolve("copy")));
    setMode(file, 0664);
    try (InputStream before = Files.newInputStream(file)) {
      FILES.writeAtomically(file.toString(), bytes("new"));
      assertArrayEquals(bytes("file"), before.readAllBytes());
    }
    assertEquals(0664, mode(file));
  }

  @Test
  @Tag("unix")
  void anAtomicWriteReplacesALinkAndLeavesNothingBehind() throws IOException {
    touch(dir, "target");
    FILES.symlink("target", dir + "/link");
    FILES.writeAtomically(dir + "/link", bytes("new"));
    assertEquals(
        "targetnew",
        Files.readString(dir.resolve("target")) + Files.readString(dir.resolve("link")));
    FILES.writeAtomically(dir + "/" + "n".repeat(255), bytes("long"));
    assertErrno(
        Errno.ENOTDIR,
        () -> FILES.writeAtomically(dir + "/" + "n".repeat(255) + "/below/", bytes("x")));
    assertErrno(Errno.EISDIR, () -> FILES.writeAtomically(dir.toString(), bytes("x")));
    assertThrows(
        NoSuchFileException.class, () -> FILES.writeAtomically(dir + "/none/", bytes("x")));
    assertThrows(
        NoSuchFileException.class, () -> FILES.writeAtomically(dir + "/none/file", bytes("x")));
    Support.mkfifo(dir + "/pipe");
    assertErrno(Errno.EINVAL, () -> FILES.writeAtomically(dir + "/pipe", bytes("x")));
    assertEquals(Set.of("target", "link", "pipe", "n".repeat(255)), rawNames(dir));
  }

  @Test
  @Tag("unix")
  void everySetOfOpenOptionsActsAsInNio() throws Throwable {
    OpenOption[] all = {
      READ, WRITE, APPEND, TRUNCATE_EXISTING, CREATE, CREATE_NEW, DELETE_ON_CLOSE, NOFOLLOW_LINKS
    };
    Path ours = Files.createDirectory(dir.resolve("ours"));
    Path theirs = Files.createDirectory(dir.resolve("theirs"));
    for (int set = 0; set < 1 << all.length; set++) {
      int bits = set;
      OpenOption[] options =
          IntStream.range(0, all.length)
              .filter(i -> (bits >> i & 1) == 1)
              .mapToObj(i -> all[i])
              .toArray(OpenOption[]::new);
      for (Path root : List.of(ours, theirs)) {
        touch(root, "present");
        Files.deleteIfExists(root.resolve("absent"));
      }
      for (String name : List.of("present", "absent")) {
        assertEquals(
            exercise(() -> Files.newByteChannel(theirs.resolve(name), options)),
            exercise(() -> FILES.newByteChannel(ours + "/" + name, options)),
            name + Arrays.toString(options));
      }
      assertEquals(snapshot(theirs), snapshot(ours), Arrays.toString(options));
    }
    FILES.symlink("ours/present", dir + "/link");
    assertErrno(Errno.ELOOP, () -> FILES.newInputStream(dir + "/link", NOFOLLOW_LINKS));
    assertThrows(
        UnsupportedOperationException.class, () -> FILES.newInputStream(dir + "/link", WRITE));
    assertThrows(IllegalArgumentException.class, () -> FILES.newOutputStream(dir + "/link", READ));
    assertEquals(List.of(), openDescriptors(dir));
  }

  private static List<Object> exercise(Callable<SeekableByteChannel> open) {
    List<Object> log = new ArrayList<>();
    try (SeekableByteChannel channel = open.call()) {
      ByteBuffer heap = ByteBuffer.allocate(10).position(2).slice().position(1).limit(4);
      ByteBuffer direct = ByteBuffer.allocateDirect(20);
      List<Callable<Object>> steps =
          List.of(
              channel::position,
              () -> channel.read(heap),
              () -> channel.write(ByteBuffer.wrap(bytes("xyz"), 1, 2)),
              channel::position,
              () -> channel.position(12).write(ByteBuffer.wrap(bytes("far")).asReadOnlyBuffer()),
              channel::size,
              () -> channel.truncate(99).size(),
              () -> channel.truncate(5).position(),
              () -> channel.position(1).read(direct),
              () -> channel.read(direct),
              () -> channel.read(ByteBuffer.allocate(0)),
              () -> hex(heap.array()) + heap.position() + UTF_8.decode(direct.flip()));
      for (Callable<Object> step : steps) {
        try {
          log.add(step.call());
        } catch (NonReadableChannelException | NonWritableChannelException e) {
          log.add(e.getClass());
        }
      }
    } catch (Exception e) {
      log.add(e.getClass());
    }
    return log;
  }

  @Test
  @SuppressWarnings("try")
  @Tag("native")
  void descriptorsAreCloseOnExec() throws Throwable {
    List<String> files = wideTree(dir, 1, 3);
    Executable check =
        () -> {
          assertFalse(openDescriptors(dir).isEmpty());
          for (Path descriptor : openDescriptors(dir)) {
            String info =
                Files.readString(Path.of("/proc/self/fdinfo").resolve(descriptor.getFileName()));
            assertNotEquals(
                0,
                Integer.parseInt(info.split("flags:\\s+")[1].split("\n")[0], 8) & 02000000,
                info);
          }
        };
    try (NativeDirectory directory = FILES.openDirectory(dir.toString());
        NativeChannel channel = FILES.newByteChannel(files.get(0))) {
      check.execute();
    }
    Faults.interleave(Call.FSYNC, 0, () -> FILES.writeAtomically(files.get(0), new byte[1]), check);
    Faults.interleave(Call.LIST, 2, () -> FILES.scan(dir.toString()), check);
    Faults.interleave(Call.STAT, 0, () -> FILES.statAll(files), check);
  }

  @Test
  void otherFileSystemsAreCopiedToButNotRenamedInto() throws Throwable {
    byte[] contents = randomBytes(200_000);
    String file = Files.write(dir.resolve("file"), contents).toString();
    withOwnMounts(
        () -> {
          mount(dir, dir.resolve("other"), 0);
          assertErrno(
              AtomicMoveNotSupportedException.class,
              Errno.EXDEV,
              () -> FILES.rename(file, dir + "/other/file"));
          FILES.copy(file, dir + "/other/file");
          assertArrayEquals(contents, Files.readAllBytes(dir.resolve("other/file")));
        });
  }
}
