package dev.nulpad.files;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.isNative;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.start;
import static dev.nulpad.support.Support.touch;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.nulpad.NativeChannel;
import dev.nulpad.copies.CopyTest;
import dev.nulpad.support.Child;
import dev.nulpad.support.Faults;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Every method of the streams and the channel, against java.nio's. */
@Tag("filesystem")
class StreamsTest {
  @TempDir Path dir;

  private interface Step<T> {
    Object run(T handle, Random random) throws IOException;
  }

  /** A method that a later JDK adds or java.nio overrides must not stay at its default. */
  @Test
  void whatJavaNioOverridesIsOverridden() throws IOException {
    Path file = Path.of(touch(dir, "file"));
    try (InputStream ours = FILES.newInputStream(file.toString());
        InputStream theirs = Files.newInputStream(file)) {
      for (Method method : InputStream.class.getMethods()) {
        assertTrue(!overrides(theirs, method) || overrides(ours, method), method.toString());
      }
    }
  }

  private static boolean overrides(Object stream, Method method) {
    return Stream.of(stream.getClass().getDeclaredMethods())
        .anyMatch(own -> own.getName().equals(method.getName()));
  }

  private static int size(Random random) {
    return new int[] {-1, 0, 1, 100, 9000, 300_000}[random.nextInt(6)];
  }

  private static ByteBuffer buffer(Random random) {
    byte[] bytes = ContentsTest.randomBytes(Math.max(0, size(random)) + 3);
    ByteBuffer buffer =
        random.nextBoolean()
            ? ByteBuffer.wrap(bytes)
            : ByteBuffer.allocateDirect(bytes.length).put(bytes);
    buffer = buffer.position(1).slice().position(1).limit(bytes.length - 2);
    return random.nextInt(8) == 0 ? buffer.asReadOnlyBuffer() : buffer;
  }

  private static Object done(Executable effect) throws IOException {
    try {
      effect.execute();
      return "done";
    } catch (IOException | RuntimeException thrown) {
      throw thrown;
    } catch (Throwable unexpected) {
      throw new AssertionError(unexpected);
    }
  }

  /** Makes the same random steps on twin files, and closes both near the end. */
  private <T extends Closeable> void compare(
      Step<Path> openOurs, Step<Path> openTheirs, Class<T> type, List<Step<T>> steps)
      throws IOException {
    for (int seed = 0; seed < 25; seed++) {
      List<List<Object>> logs = new ArrayList<>();
      for (Step<Path> open : List.of(openTheirs, openOurs)) {
        Random random = new Random(seed);
        Path file =
            Files.write(
                dir.resolve("twin" + logs.size()), ContentsTest.randomBytes(seed * seed * 1000));
        List<Object> log = new ArrayList<>();
        T handle = type.cast(open.run(file, random));
        for (int step = 0; step < 16; step++) {
          int choice = random.nextInt(steps.size());
          try {
            log.add(choice + ": " + steps.get(choice).run(handle, random));
          } catch (IOException | RuntimeException thrown) {
            // Which of two faults is reported first differs between JDKs.
            log.add(choice + ": " + (step > 13 ? "thrown" : thrown.getClass()));
          }
          if (step >= 13) {
            handle.close();
          }
        }
        log.add(Arrays.hashCode(Files.readAllBytes(file)));
        logs.add(log);
      }
      assertEquals(logs.get(0), logs.get(1), "seed " + seed);
    }
  }

  @Test
  void inputStreams() throws IOException {
    compare(
        (file, random) -> FILES.newInputStream(file.toString()),
        (file, random) -> Files.newInputStream(file),
        InputStream.class,
        List.of(
            (in, random) -> in.read(),
            (in, random) -> in.available(),
            (in, random) -> in.skip(size(random)),
            (in, random) -> in.skip(-size(random)),
            (in, random) -> done(() -> in.skipNBytes(size(random))),
            (in, random) -> Arrays.hashCode(in.readNBytes(size(random) | 1)),
            (in, random) -> in.readNBytes(new byte[9001], 1, size(random)),
            (in, random) -> {
              byte[] bytes = new byte[300_001];
              return in.read(bytes, 1, size(random) | 1) + " " + Arrays.hashCode(bytes);
            },
            (in, random) ->
                random.nextInt(3) > 0 ? in.read(new byte[7]) : Arrays.hashCode(in.readAllBytes()),
            (in, random) ->
                random.nextInt(3) > 0
                    ? in.markSupported()
                    : in.transferTo(new ByteArrayOutputStream()),
            (in, random) ->
                done(
                    () -> {
                      in.mark(1);
                      in.reset();
                    })));
  }

  @Test
  void outputStreams() throws IOException {
    OpenOption[][] options = {{}, {APPEND}, {WRITE}};
    compare(
        (file, random) -> FILES.newOutputStream(file.toString(), options[random.nextInt(3)]),
        (file, random) -> Files.newOutputStream(file, options[random.nextInt(3)]),
        OutputStream.class,
        List.of(
            (out, random) -> done(() -> out.write(random.nextInt())),
            (out, random) -> done(() -> out.write(ContentsTest.randomBytes(size(random) + 1))),
            (out, random) -> done(() -> out.write(ContentsTest.randomBytes(9001), 1, size(random))),
            (out, random) -> done(out::flush)));
  }

  @Test
  void channels() throws IOException {
    OpenOption[][] options = {{READ}, {WRITE}, {APPEND}, {READ, WRITE}, {READ, WRITE}};
    compare(
        (file, random) -> FILES.newByteChannel(file.toString(), options[random.nextInt(5)]),
        (file, random) -> Files.newByteChannel(file, options[random.nextInt(5)]),
        SeekableByteChannel.class,
        List.of(
            (channel, random) -> {
              ByteBuffer buffer = buffer(random);
              return channel.read(buffer)
                  + " "
                  + buffer.position()
                  + " "
                  + buffer.rewind().hashCode();
            },
            (channel, random) -> {
              ByteBuffer buffer = buffer(random);
              return channel.write(buffer) + " " + buffer.position();
            },
            (channel, random) -> channel.position(),
            (channel, random) -> channel.position(size(random)) == channel,
            (channel, random) -> channel.size(),
            (channel, random) -> channel.truncate(size(random)) == channel,
            (channel, random) -> channel.isOpen()));
  }

  @Test
  void gzipReadsEveryMember() throws IOException {
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    Path file = Files.createFile(dir.resolve("many.gz"));
    for (int member = 0; member < 200; member++) {
      expected.write(ContentsTest.randomBytes(1400 + member));
      try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file, APPEND))) {
        out.write(ContentsTest.randomBytes(1400 + member));
      }
    }
    try (InputStream in = new GZIPInputStream(FILES.newInputStream(file.toString()))) {
      assertArrayEquals(expected.toByteArray(), in.readAllBytes());
    }
  }

  @Test
  @Tag("unix")
  void whatHasNoSizeOrPositionIsSkippedByReading() throws Throwable {
    byte[] expected = Files.readAllBytes(Path.of("/proc/self/cmdline"));
    try (InputStream in = FILES.newInputStream("/proc/self/cmdline")) {
      assertEquals(3, in.skip(3));
      assertEquals(expected[3], in.read());
    }
    Child.run(dir, "mkfifo", "pipe").succeeded();
    FutureTask<Void> writer = start(() -> Files.writeString(dir.resolve("pipe"), "abcdef"));
    try (InputStream in = FILES.newInputStream(dir + "/pipe")) {
      finish(writer);
      assertEquals(isNative() ? 6 : 0, in.available());
      assertEquals(2, in.skip(2));
      assertArrayEquals(bytes("cde"), in.readNBytes(3));
      assertEquals(1, in.transferTo(OutputStream.nullOutputStream()));
    }
  }

  @Test
  void aSkipSeeksAndATransferIsOneSystemCall() throws Throwable {
    String file = CopyTest.sparse(dir.resolve("file"), 64 << 20).toString();
    assertEquals(
        2,
        Faults.count(
            Faults.Call.READ,
            () -> {
              try (InputStream in = FILES.newInputStream(file);
                  NativeChannel channel = FILES.newByteChannel(file)) {
                assertEquals(3 << 20, in.read(new byte[3 << 20]));
                assertEquals(61 << 20, in.skip(61 << 20));
                assertEquals(3 << 20, channel.read(ByteBuffer.allocateDirect(3 << 20)));
              }
            }));
    assertEquals(
        2,
        Faults.count(
            Faults.Call.WRITE,
            () -> {
              try (OutputStream out = FILES.newOutputStream(file);
                  NativeChannel channel = FILES.newByteChannel(file, APPEND)) {
                out.write(new byte[3 << 20]);
                channel.write(ByteBuffer.allocateDirect(3 << 20));
              }
            }));
  }

  @Test
  @Tag("unix")
  void appendedRecordsAreNotTorn() throws Throwable {
    assumeFalse(
        System.getProperty("test.filesystem", "").startsWith("fuse"), "the kernel splits writes");
    int size = 1 << 20;
    Path file = Files.createFile(dir.resolve("log"));
    List<FutureTask<Void>> writers = new ArrayList<>();
    for (String letter : List.of("a", "b")) {
      writers.add(
          start(
              () -> {
                try (OutputStream out = FILES.newOutputStream(file.toString(), APPEND)) {
                  for (int record = 0; record < 15; record++) {
                    out.write(bytes(letter.repeat(size)));
                  }
                }
              }));
    }
    for (FutureTask<Void> writer : writers) {
      finish(writer);
    }
    try (InputStream in = Files.newInputStream(file)) {
      for (int record = 0; record < 30; record++) {
        byte[] read = in.readNBytes(size);
        assertEquals(-1, Arrays.mismatch(read, 0, size - 1, read, 1, size));
      }
    }
  }

  @Test
  @Tag("unix")
  void aChannelsAttributesAreCurrentAfterARenameOrADelete() throws IOException {
    assumeFalse(
        System.getProperty("test.filesystem", "").startsWith("fuse"),
        "FUSE hides an open file that is deleted under another name");
    Path moved = dir.resolve("moved");
    String file = touch(dir, "file");
    try (NativeChannel channel = FILES.newByteChannel(file, StandardOpenOption.WRITE)) {
      Files.move(Path.of(file), moved);
      touch(dir, "file");
      setMode(moved, 0640);
      channel.write(ByteBuffer.allocate(9));
      assertEquals(FILES.stat(moved.toString()), channel.stat());
      Files.delete(moved);
      assertEquals(List.of(0L, 9L), List.of(channel.stat().linkCount(), channel.stat().size()));
    }
  }
}
