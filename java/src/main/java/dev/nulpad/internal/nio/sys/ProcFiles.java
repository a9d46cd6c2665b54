package dev.nulpad.internal.nio.sys;

import dev.nulpad.internal.text.Codec;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What Linux's {@code /proc} tells about this process, which java.nio does not. */
public final class ProcFiles {
  private static final String DESCRIPTORS = "/proc/self/fd";

  private ProcFiles() {}

  /** One character for each byte. Empty on another system, and if the file cannot be read. */
  public static String read(String file) {
    // An interrupt would close a channel, but not this stream.
    try (InputStream in =
        Host.IS_LINUX ? new FileInputStream(file) : InputStream.nullInputStream()) {
      return Codec.LATIN_1.decode(in.readAllBytes());
    } catch (IOException | SecurityException unavailable) {
      return "";
    }
  }

  /**
   * A path for each open descriptor, highest first, or none if the system has no such paths. One
   * leads to its file whatever has become of the file's name.
   *
   * <p>java.nio does not tell which descriptor is whose, and any may be closed and reused at once.
   * So these are only for reading attributes, and the caller checks whose attributes it got.
   */
  public static List<Path> descriptors() {
    List<Path> paths = new ArrayList<>();
    try {
      String[] numbers = Host.IS_LINUX ? new File(DESCRIPTORS).list() : null;
      for (int index = numbers == null ? 0 : numbers.length; index > 0; index--) {
        paths.add(Path.of(DESCRIPTORS, numbers[index - 1]));
      }
    } catch (SecurityException hidden) {
      // As on a system without them.
    }
    return paths;
  }
}
