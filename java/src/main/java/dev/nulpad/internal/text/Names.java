package dev.nulpad.internal.text;

import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;

/** Paths as text: their longest length, and how they are joined and shown. */
public final class Names {
  /** No longer string can be a path. */
  public static final int MAX_UNITS = 4095;

  static final int SHOWN_OF_OVERLONG_TEXT = 100;

  private Names() {}

  /** Cuts a text that is longer than any path, so that it can go in a message. */
  public static String shorten(String text) {
    if (text == null || text.length() <= MAX_UNITS) {
      return text;
    }
    return text.substring(0, SHOWN_OF_OVERLONG_TEXT) + "... (" + text.length() + " characters)";
  }

  /** A random name for something that is not finished yet. */
  public static String temporary() {
    return ".nulpad-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()) + ".tmp";
  }

  /** A root and a path below it, which may be empty, as one path. */
  public static String join(String root, String below) {
    return below.isEmpty() || root.endsWith("/") ? root + below : root + "/" + below;
  }
}
