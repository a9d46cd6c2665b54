package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.lines;
import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Child.assertContains;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import dev.nulpad.ScanOptions;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The stored form of a snapshot. */
@Tag("any-jvm")
class FormatTest {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  @TempDir Path dir;

  /** Never change these files: users have such bytes on their disks. */
  private static byte[] stored(String name) throws IOException {
    try (InputStream in = FormatTest.class.getResourceAsStream("/snapshots/" + name)) {
      return in.readAllBytes();
    }
  }

  private static ByteBuffer header(int room) {
    return ByteBuffer.allocate(room + 21)
        .put("NULPADSN".getBytes(UTF_8))
        .putInt(1)
        .put((byte) 0)
        .putLong(0);
  }

  private static byte[] sealed(ByteBuffer written) {
    return sealed(Arrays.copyOf(written.array(), written.position() + 4));
  }

  private static byte[] sealed(byte[] bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, bytes.length - 4);
    return ByteBuffer.wrap(bytes).putInt(bytes.length - 4, (int) checksum.getValue()).array();
  }

  private static ByteBuffer entry(ByteBuffer out, String name, int mode) {
    return out.putChar((char) name.length()).put(name.getBytes(UTF_8)).putChar((char) mode);
  }

  private static String refusal(byte[] bytes) {
    return assertThrows(IOException.class, () -> Snapshot.fromBytes(bytes)).getMessage();
  }

  private List<String> against(Snapshot snapshot) throws IOException {
    return lines(Follower.tracker(false, dir, ScanOptions.defaults()).since(snapshot));
  }

  @Test
  void versionOneStaysReadable() throws Exception {
    for (String name : List.of("v1-attributes.bin", "v1-digests.bin")) {
      assertEquals(
          List.of(
              "D empty",
              "D link",
              "D pipe",
              "D run.sh",
              "D src",
              "D src/A.java",
              "D src/deep",
              "D src/deep/racy",
              "D src/deep/vanished",
              "D \u00E9\uDCFF"),
          against(Snapshot.fromBytes(stored(name))));
    }
    Snapshot snapshot = Snapshot.fromBytes(stored("v1-digests.bin"));
    assertEquals(
        "d7626db40532085be91c1915dd148ab9b72fb5ea888185faf968aa2f57768e7e",
        HexFormat.of().formatHex(snapshot.digest()));
    assertArrayEquals(
        MessageDigest.getInstance("SHA-256").digest("class A {}".getBytes(UTF_8)),
        snapshot.digest("src/A.java"));
  }

  @Test
  @Tag("unix")
  void andItsEntriesKeepTheirMeaning() throws IOException {
    write(dir, "src/A.java", "class A {}");
    write(dir, "src/deep/racy", "one");
    write(dir, "src/deep/vanished", "");
    write(dir, "run.sh", "exit");
    Files.createSymbolicLink(dir.resolve("link"), Path.of("src/A.java"));
    assertEquals(
        List.of("M run.sh", "M src/deep/vanished", "D empty", "D pipe", "D \u00E9\uDCFF"),
        against(Snapshot.fromBytes(stored("v1-digests.bin"))));
  }

  @Test
  void everyCutAndEveryFlippedBitIsRefused() throws IOException {
    byte[] whole = stored("v1-digests.bin");
    for (int length = 0; length < whole.length; length++) {
      assertContains(refusal(Arrays.copyOf(whole, length)), "cut short");
    }
    for (int bit = 0; bit < 8 * whole.length; bit++) {
      byte[] flipped = whole.clone();
      flipped[bit / 8] ^= (byte) (1 << bit % 8);
      assertContains(
          refusal(flipped), bit < 64 ? "not a nulpad" : bit < 96 ? "version" : "checksum");
    }
    assertEquals(
        "The snapshot has format version 2, which needs a newer nulpad",
        refusal(ByteBuffer.wrap(whole).putInt(8, 2).array()));
  }

  @Test
  void noPathLeadsOutOfTheTree() {
    for (String name : List.of("", ".", "..", "a/b", "/", "a\0")) {
      assertContains(
          refusal(sealed(entry(header(99).putInt(1), name, 0010644))), "no file can have");
    }
    ByteBuffer twice = entry(entry(header(99).putInt(2), "a", 0010644), "a", 0010644);
    assertContains(refusal(sealed(twice)), "out of order");
  }

  /** The checksum is mended, so that the damage reaches the parser. */
  @Test
  void whatTheReaderAcceptsIsWhatTheWriterWrites() throws IOException {
    Random random = new Random(Long.getLong("test.seed", 1));
    List<byte[]> seeds = List.of(stored("v1-attributes.bin"), stored("v1-digests.bin"));
    int accepted = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] bytes = sealed(mutated(seeds.get(round % 2), random));
      long before = THREADS.getCurrentThreadAllocatedBytes();
      try {
        Snapshot snapshot = Snapshot.fromBytes(bytes);
        assertArrayEquals(bytes, snapshot.toBytes());
        assertTrue(!snapshot.hasDigests() || snapshot.digest().length == 32);
        accepted++;
      } catch (IOException refused) {
        assertContains(refused.getMessage(), "snapshot");
      }
      // The first rounds load classes.
      assertTrue(round < 1000 || THREADS.getCurrentThreadAllocatedBytes() - before < 200_000);
    }
    assertTrue(accepted > 1000 && accepted < 19_000, accepted + " were accepted");
  }

  private static byte[] mutated(byte[] seed, Random random) {
    byte[] bytes =
        Arrays.copyOf(seed, seed.length + (random.nextInt(8) == 0 ? random.nextInt(80) - 60 : 0));
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      int at = 12 + random.nextInt(bytes.length - 20);
      switch (random.nextInt(4)) {
        case 0 -> bytes[at] = (byte) random.nextInt(256);
        case 1 -> bytes[at] = (byte) random.nextInt(4);
        case 2 -> ByteBuffer.wrap(bytes).putInt(at, -1 >>> random.nextInt(12));
        default -> System.arraycopy(bytes, at, bytes, 12 + random.nextInt(bytes.length - 20), 8);
      }
    }
    return bytes;
  }

  @Test
  void depthNeedsNoStack() throws IOException {
    int levels = 50_000;
    ByteBuffer chain = header(9 * levels + 4).put(12, (byte) 1);
    for (int level = 0; level < levels; level++) {
      entry(chain.putInt(1), "d", 0040755);
    }
    byte[] bytes = sealed(chain.putInt(0));
    Snapshot snapshot = Snapshot.fromBytes(bytes);
    assertArrayEquals(bytes, snapshot.toBytes());
    assertArrayEquals(
        Snapshot.emptyWithDigests().digest(), snapshot.digest("d/".repeat(levels - 1) + "d"));
    assertEquals(32, snapshot.digest().length);
  }

  /** All that reading allocates is an upper bound for what the snapshot keeps. */
  @Test
  void anEntryTakesUnderAHundredBytes() throws IOException {
    int directories = 1000;
    int filesEach = 12;
    ByteBuffer tree = header(1 << 20).putInt(directories);
    for (int directory = 0; directory < directories; directory++) {
      entry(tree, "package" + (1000 + directory), 0040755);
    }
    for (int directory = 0; directory < directories; directory++) {
      tree.putInt(filesEach);
      for (int file = 0; file < filesEach; file++) {
        entry(tree, "SomeClassName" + (10 + file) + ".java", 0100644).put(new byte[33]);
      }
    }
    byte[] bytes = sealed(tree);
    Snapshot.fromBytes(bytes);
    long before = THREADS.getCurrentThreadAllocatedBytes();
    Snapshot.fromBytes(bytes);
    long each =
        (THREADS.getCurrentThreadAllocatedBytes() - before) / (directories * (filesEach + 1));
    assertTrue(each < 100, each + " bytes");
  }
}
