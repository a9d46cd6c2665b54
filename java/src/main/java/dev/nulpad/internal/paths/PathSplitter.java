package dev.nulpad.internal.paths;

import java.io.File;
import java.text.Normalizer;
import java.util.Locale;

/** Takes a path's spelling apart, without asking the file system. */
public final class PathSplitter {
  public static final boolean IS_WINDOWS = File.separatorChar == '\\';

  private PathSplitter() {}

  /** Drops the slashes at the end, which would make the system follow a link there. */
  public static String trimmed(String path) {
    int end = path.length();
    while (end > 1 && isSlash(path.charAt(end - 1)) && !isDrive(path, end - 1)) {
      end--;
    }
    return path.substring(0, end);
  }

  /** All before the last name, with its slash. Empty if the path is a single name. */
  public static String directory(String path) {
    int end = path.length();
    while (end > 0 && !isSlash(path.charAt(end - 1)) && !isDrive(path, end)) {
      end--;
    }
    return path.substring(0, end);
  }

  public static String name(String path) {
    return path.substring(directory(path).length());
  }

  /** Whether the last name of a trimmed path is one that cannot be renamed or removed. */
  public static boolean endsInDotsOrRoot(String path) {
    String name = name(path);
    return name.isEmpty() || name.equals(".") || name.equals("..");
  }

  /** The same for all names that differ only in case, or in how Unicode composes a letter. */
  public static String folded(String name) {
    for (int index = 0; index < name.length(); index++) {
      if (name.charAt(index) >= 0x80) {
        return Normalizer.normalize(
            name.toLowerCase(Locale.ROOT).toUpperCase(Locale.ROOT), Normalizer.Form.NFD);
      }
    }
    return name.toUpperCase(Locale.ROOT);
  }

  private static boolean isSlash(char unit) {
    return unit == '/' || unit == File.separatorChar;
  }

  private static boolean isDrive(String path, int end) {
    return IS_WINDOWS && end == 2 && path.charAt(1) == ':';
  }
}
