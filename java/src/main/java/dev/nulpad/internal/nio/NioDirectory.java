package dev.nulpad.internal.nio;

import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;

/**
 * An open directory. java.nio cannot make most calls from a descriptor, so this is its real path.
 * Each call first checks that the path still leads to it, and gives {@code ESTALE} if not.
 */
final class NioDirectory extends NioPaths {
  private final Path real;
  private final Attributes identity;

  /**
   * Keeps its inode number from going to another directory. The JDK closes a forgotten channel.
   * Null on Windows, and if the directory may not be read.
   */
  private final FileChannel pin;

  private volatile boolean isClosed;

  NioDirectory(NameCodec codec, Path path) throws IOException {
    super(codec);
    real = Host.real(path);
    identity = Metadata.of(real, false);
    if (!identity.isDirectory()) {
      throw Errors.of(ENOTDIR);
    }
    pin = Host.IS_WINDOWS ? null : openIfReadable(real);
    try {
      requireInPlace();
    } catch (IOException failure) {
      close();
      throw failure;
    }
  }

  private static FileChannel openIfReadable(Path directory) throws IOException {
    try {
      return OpenDirectory.openOnlyDirectory(directory, FileChannel::open);
    } catch (AccessDeniedException unreadable) {
      return null;
    }
  }

  @Override
  public Path anchored(Path path) throws IOException {
    if (isClosed) {
      throw new ClosedChannelException();
    } else if (!path.isAbsolute()) {
      requireInPlace();
    }
    return real.resolve(path);
  }

  private void requireInPlace() throws IOException {
    Attributes now = Metadata.orNull(real, false);
    if (now == null || !now.hasInodeOf(identity)) {
      throw OpenDirectory.moved();
    } else if (pin == null && !Host.IS_WINDOWS && !identity.isUnchangedIn(now)) {
      throw Errors.of(ESTALE, "java.nio cannot recognise an unreadable directory that has changed");
    }
  }

  @Override
  public boolean isOpen() {
    return !isClosed;
  }

  @Override
  public void close() throws IOException {
    isClosed = true;
    if (pin != null) {
      pin.close();
    }
  }
}
