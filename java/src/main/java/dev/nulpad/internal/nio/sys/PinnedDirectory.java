package dev.nulpad.internal.nio.sys;

import dev.nulpad.internal.base.ProcFiles;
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
 * that is moved. Elsewhere it is the directory's plain path, checked once.
 */
public final class PinnedDirectory implements Closeable {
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
      Path path = ProcFiles.descriptorAt(mark);
      if (path != null && Metadata.of(path, true).hasInodeOf(dir.identity())) {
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

  @Override
  public void close() throws IOException {
    if (pin != null) {
      pin.close();
    }
  }
}
