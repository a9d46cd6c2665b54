package dev.nulpad.internal.base;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What Linux's {@code /proc} tells about this process, which java.nio does not. */
public final class ProcFiles {
  private static final String DESCRIPTORS = "/proc/self/fd";

  /** On Windows, any user could make a directory of that name. */
  private static final boolean MAY_EXIST = File.separatorChar == '/';

  private static final int NEAR = 8;

  /** The number found last. The next descriptor is likely to be near it. */
  private static volatile int lastNumber;

  private ProcFiles() {}

  /** One character for each byte. Empty on another system, and if the file cannot be read. */
  public static String read(String file) {
    // An interrupt would close a channel, but not this stream.
    try (InputStream in = MAY_EXIST ? new FileInputStream(file) : InputStream.nullInputStream()) {
      return new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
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
      String[] numbers = MAY_EXIST ? new File(DESCRIPTORS).list() : null;
      for (int index = numbers == null ? 0 : numbers.length; index > 0; index--) {
        paths.add(Path.of(DESCRIPTORS, numbers[index - 1]));
      }
    } catch (SecurityException hidden) {
      // As on a system without them.
    }
    return paths;
  }

  /**
   * The path of the descriptor that is at a position, or null. Java hides a descriptor's number, so
   * its owner finds it by seeking to a position that no other has.
   */
  public static Path descriptorAt(long position) {
    int last = lastNumber;
    for (int step = 0; step <= 2 * NEAR; step++) {
      int number = last + (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
      if (isAt(number, position)) {
        return Path.of(DESCRIPTORS, Integer.toString(number));
      }
    }
    for (Path descriptor : descriptors()) {
      if (isAt(Integer.parseInt(descriptor.getFileName().toString()), position)) {
        return descriptor;
      }
    }
    return null;
  }

  private static boolean isAt(int number, long position) {
    boolean isThere = read("/proc/self/fdinfo/" + number).startsWith("pos:\t" + position + "\n");
    if (isThere) {
      lastNumber = number;
    }
    return isThere;
  }
}
