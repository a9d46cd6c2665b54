package dev.nulpad.internal.nio.sys;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A path for an open directory, for the calls that java.nio can make only by path.
 *
 * <p>On Linux it is {@code /proc/self/fd/N}, which is short and leads to the directory wherever
 * that is moved. java.nio does not tell N. So a descriptor of our own is given a random position,
 * and is then recognised by it in {@code /proc/self/fdinfo}. Elsewhere it is the directory's plain
 * path, checked once.
 */
public final class PinnedDirectory implements Closeable {
  /** The number found last. The next descriptor is likely to be near it. */
  private static volatile int lastNumber;

  private static final int NEAR = 8;
  private static final String FD_INFO = "/proc/self/fdinfo/";

  public final Path path;

  /** Null for a plain path. */
  private final SeekableByteChannel pin;

  private PinnedDirectory(Path path, SeekableByteChannel pin) {
    this.path = path;
    this.pin = pin;
  }

  public static PinnedDirectory of(OpenDirectory dir) throws IOException {
    PinnedDirectory pinned = Host.IS_LINUX ? byDescriptor(dir) : null;
    if (pinned != null) {
      return pinned;
    } else if (!dir.isAtPath()) {
      // Throws if the path is too long.
      Metadata.orNull(dir.path, true);
      throw OpenDirectory.moved();
    }
    return new PinnedDirectory(dir.path, null);
  }

  /** For a directory whose own path will do, unless that leaves no room for two more names. */
  public static PinnedDirectory withRoom(Path directory) throws IOException {
    if (!Host.IS_LINUX || Host.NAMES.bytes(directory).length < Host.PATH_MAX - 512) {
      return new PinnedDirectory(directory, null);
    }
    try (OpenDirectory dir = OpenDirectory.anchor(directory)) {
      return of(dir);
    }
  }

  /** Whether no rename and no link can make {@link #path} lead elsewhere. */
  public boolean isByDescriptor() {
    return pin != null;
  }

  private static PinnedDirectory byDescriptor(OpenDirectory dir) throws IOException {
    SeekableByteChannel pin = null;
    try {
      pin = dir.read(Path.of("."), true);
      int mark = ThreadLocalRandom.current().nextInt(1 << 20, Integer.MAX_VALUE);
      pin.position(mark);
      int number = numberAt("pos:\t" + mark + "\n");
      Path path = Path.of("/proc/self/fd/" + number);
      if (number >= 0 && Metadata.of(path, true).hasInodeOf(dir.identity())) {
        lastNumber = number;
        PinnedDirectory pinned = new PinnedDirectory(path, pin);
        pin = null;
        return pinned;
      }
    } catch (ClosedChannelException interrupted) {
      throw interrupted;
    } catch (IOException | SecurityException unavailable) {
      // The caller falls back on the plain path.
    } finally {
      if (pin != null) {
        pin.close();
      }
    }
    return null;
  }

  /** The descriptor whose description starts with {@code line}, or -1. */
  private static int numberAt(String line) {
    int last = lastNumber;
    for (int step = 0; step <= 2 * NEAR; step++) {
      int number = last + (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
      if (ProcFiles.read(FD_INFO + number).startsWith(line)) {
        return number;
      }
    }
    for (Path descriptor : ProcFiles.descriptors()) {
      int number = Integer.parseInt(descriptor.getFileName().toString());
      if (ProcFiles.read(FD_INFO + number).startsWith(line)) {
        return number;
      }
    }
    return -1;
  }

  @Override
  public void close() throws IOException {
    if (pin != null) {
      pin.close();
    }
  }
}
