package dev.nulpad.globs;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Glob;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A glob as the input of a task: equal by value, and serialisable. */
@Tag("any-jvm")
class GlobValueTest {
  /** Version 1 of the serialised form, which every release must read. */
  private static final String STORED =
      "aced0005737200166465762e6e756c7061642e476c6f622453746f72656400000000000000010200015b"
          + "000562797465737400025b427870757200025b42acf317f8060854e00200007870000000220100064752"
          + "41444c450000000100047372632f0000000100062a2a2f67656e010000";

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
}
