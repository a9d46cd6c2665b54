package dev.nulpad.globs;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import dev.nulpad.support.Child;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A glob as the input of a task: equal by value, and serialisable. */
@Tag("any-jvm")
class GlobValueTest {
  /** Version 1 of the serialised form, which every release must read. */
  private static final String STORED =
      "aced0005737200166465762e6e756c7061642e476c6f622453746f72656400000000000000010200015b"
          + "000562797465737400025b427870757200025b42acf317f8060854e00200007870000000220100064752"
          + "41444c450000000100047372632f0000000100062a2a2f67656e010000";

  /** The same glob in version 2. */
  private static final String STORED_2 =
      STORED.substring(0, 150)
          + "00000026020006475241444c450000000100047372632f0000000100062a2a2f67656e010000b9200b86";

  private static List<Glob> distinctGlobs() {
    List<String> one = List.of("a/**");
    List<String> other = List.of("**/\u6F22");
    Glob ant = Glob.ant(one, other);
    return List.of(
        ant,
        Glob.ant(other, one),
        Glob.ant(one, List.of()),
        Glob.maven(one, other),
        Glob.gradle(one, other),
        Glob.bazel(one, other),
        ant.withDefaultExcludes(true),
        ant.withIgnoreCase(true),
        ant.withStopAtPackages(true));
  }

  private static byte[] write(Glob glob) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(glob);
    }
    return bytes.toByteArray();
  }

  private static Glob read(byte[] bytes) throws Exception {
    return (Glob) new ObjectInputStream(new ByteArrayInputStream(bytes)).readObject();
  }

  @Test
  void globsAreEqualIfTheirToolPatternsAndOptionsAre() throws Exception {
    List<Glob> globs = distinctGlobs();
    for (Glob twin : distinctGlobs()) {
      assertEquals(1, globs.stream().filter(twin::equals).count());
      assertEquals(twin.hashCode(), globs.get(globs.indexOf(twin)).hashCode());
      assertEquals(twin, read(write(twin)));
    }
  }

  @Test
  void equalGlobsGiveEqualBytes() throws IOException {
    String shared = "a/*";
    assertArrayEquals(
        write(Glob.ant(List.of(shared), List.of(shared))),
        write(Glob.ant(List.of(shared), List.of(new String(shared)))));
  }

  @Test
  void theFirstStoredFormIsRead() throws Exception {
    Glob expected = Glob.gradle(List.of("src/"), List.of("**/gen")).withDefaultExcludes(true);
    byte[] bytes = HexFormat.of().parseHex(STORED);
    Glob stored = read(bytes);
    assertEquals(expected, stored);
    assertTrue(stored.matches("src/a"));
    assertFalse(stored.matches("src/gen/a"));

    bytes[bytes.length - "**/gen".length() - 4]++;
    assertThrows(InvalidObjectException.class, () -> read(bytes));
  }

  @Test
  void theSecondStoredFormIsRead() throws Exception {
    Glob expected = read(HexFormat.of().parseHex(STORED));
    assertEquals(STORED_2, HexFormat.of().formatHex(write(expected)));
    assertEquals(expected, read(HexFormat.of().parseHex(STORED_2)));
  }

  /** Null if it is refused. */
  private static Glob readDamaged(byte[] bytes) {
    try {
      return read(bytes);
    } catch (Exception refused) {
      return null;
    }
  }

  @Test
  @Tag("process")
  void damageIsRefusedInASmallHeap(@TempDir Path dir) throws Exception {
    Child.scenario(dir, getClass(), "damage", Child.JAVA, "-Xmx32m");
  }

  static void damage(Path unused) throws Exception {
    Glob glob = read(HexFormat.of().parseHex(STORED));
    byte[] whole = write(glob);
    int arrayLength = STORED.indexOf("0000002201") / 2;
    for (int bit = 0; bit < 8 * whole.length; bit++) {
      byte[] flipped = whole.clone();
      flipped[bit / 8] ^= (byte) (1 << bit % 8);
      if (bit / 8 >= arrayLength) {
        assertThrows(IOException.class, () -> read(flipped), "bit " + bit);
      } else {
        // The JDK does not look at every bit of its own.
        assertEquals(glob, Objects.requireNonNullElse(readDamaged(flipped), glob), "bit " + bit);
      }
      assertNull(readDamaged(Arrays.copyOf(whole, bit / 8)));
    }
    Random random = new Random(1);
    for (int round = 0; round < 4_000; round++) {
      boolean hasChecksum = round % 2 == 0;
      byte[] bytes = hasChecksum ? whole.clone() : HexFormat.of().parseHex(STORED);
      for (int left = 1 + random.nextInt(4); left > 0; left--) {
        bytes[random.nextInt(arrayLength, bytes.length)] = (byte) random.nextInt();
      }
      try {
        Glob found = read(bytes);
        assertTrue(!hasChecksum || found.equals(glob), found.toString());
      } catch (InvalidObjectException | EOFException refused) {
        // No other exception, and no error.
      }
    }
  }

  @Test
  void aCountOverTheLimitIsRefusedBeforeItsPatternsAreRead() throws IOException {
    byte[] bytes = write(Glob.ant(Collections.nCopies(100_000, ""), List.of()));
    int count = new String(bytes, StandardCharsets.ISO_8859_1).indexOf("ANT") + 3;
    ByteBuffer.wrap(bytes).putInt(count, 100_001);
    Throwable refusal = assertThrows(InvalidObjectException.class, () -> read(bytes));
    assertEquals("100001 patterns", refusal.getCause().getMessage());
  }
}
