package dev.nulpad.internal.strings;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.strings.kernel.Modes;
import dev.nulpad.internal.strings.names.NameCodec;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/**
 * How characters map to bytes and back: as the JDK does it in a charset, or by the rules for file
 * names.
 *
 * @param mode that for the kernels
 * @param unit the width of a code unit and of the terminator, in bytes
 */
public record Conversion(Charset charset, int mode, int unit) {
  public static final Conversion UTF_8 = new Conversion(StandardCharsets.UTF_8, Modes.UTF_8, 1);

  private static final Conversion LATIN_1 =
      new Conversion(StandardCharsets.ISO_8859_1, Modes.LATIN_1, 1);
  private static final Conversion UTF_16 =
      new Conversion(
          ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN
              ? StandardCharsets.UTF_16BE
              : StandardCharsets.UTF_16LE,
          Modes.UTF_16,
          2);
  private static final Conversion UTF_8_NAMES =
      new Conversion(UTF_8.charset, Modes.UTF_8 | Modes.NAME, 1);
  private static final Conversion LATIN_1_NAMES =
      new Conversion(LATIN_1.charset, Modes.LATIN_1 | Modes.NAME, 1);

  public static Conversion ofNames(NameCodec codec) {
    return codec.isLatin1() ? LATIN_1_NAMES : UTF_8_NAMES;
  }

  /** Takes the charsets that FFM takes. */
  public static Conversion ofText(Charset charset) {
    if (Objects.requireNonNull(charset, "charset") == UTF_8.charset) {
      return UTF_8;
    }
    return charset == UTF_16.charset ? UTF_16 : charset == LATIN_1.charset ? LATIN_1 : of(charset);
  }

  private static Conversion of(Charset charset) {
    int unit =
        switch (charset.name()) {
          case "US-ASCII" -> 1;
          case "UTF-16", "UTF-16BE", "UTF-16LE" -> 2;
          case "UTF-32", "UTF-32BE", "UTF-32LE" -> 4;
          default -> 0;
        };
    // A subclass of the user's could have one of those names, and run any code inside our calls.
    if (unit == 0 || charset.getClass().getClassLoader() != null) {
      throw new IllegalArgumentException(
          "The charset is not the JDK's UTF-8, ISO-8859-1, US-ASCII, UTF-16 or UTF-32: "
              + Escapes.printable(charset.name()));
    }
    return new Conversion(charset, Modes.OTHER, unit);
  }

  boolean isForNames() {
    return (mode & Modes.NAME) != 0;
  }

  /** The rules for names. */
  NameCodec codec() {
    return this == LATIN_1_NAMES ? NameCodec.LATIN_1 : NameCodec.UTF_8;
  }

  /** Whether a text that is not empty starts with a byte order mark. */
  boolean hasMark() {
    return charset == StandardCharsets.UTF_16;
  }
}
