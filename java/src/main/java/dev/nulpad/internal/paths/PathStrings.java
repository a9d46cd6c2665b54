package dev.nulpad.internal.paths;

import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;

/** Paths as text: their longest length, and how they are made. */
public final class PathStrings {
  /** No longer string can be a path. */
  public static final int MAX_UNITS = 4095;

  private PathStrings() {}

  /** A random name for something that is not finished yet. */
  public static String temporary() {
    return ".nulpad-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()) + ".tmp";
  }

  /** A root and a path below it, which may be empty, as one path. */
  public static String join(String root, String below) {
    return below.isEmpty() || root.endsWith("/") ? root + below : root + "/" + below;
  }
}
