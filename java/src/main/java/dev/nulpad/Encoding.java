package dev.nulpad;

import dev.nulpad.internal.strings.names.NameCodec;

/**
 * How the characters of a name map to its bytes. Neither encoding depends on the locale, normalises
 * or substitutes, and both refuse NUL.
 */
public enum Encoding {
  /**
   * Standard UTF-8. Each byte of a name that is not part of valid UTF-8 decodes to U+DC00 plus the
   * byte, and a lone U+DC80 to U+DCFF encodes to that byte again, so every listed name reaches its
   * own file. Any other lone surrogate is refused.
   */
  UTF_8,

  /** One character is one byte, as in Bazel's strings. A character above U+00FF is refused. */
  LATIN_1;

  NameCodec codec() {
    return this == LATIN_1 ? NameCodec.LATIN_1 : NameCodec.UTF_8;
  }
}
