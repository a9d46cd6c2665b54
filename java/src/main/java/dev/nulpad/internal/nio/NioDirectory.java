package dev.nulpad.internal.nio;

import dev.nulpad.internal.Kinds;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Path;

/**
 * An open directory. java.nio cannot make most calls from a descriptor, so this is its real path.
 * Each call first checks that the path still leads to it, and gives {@code ESTALE} if not.
 */
final class NioDirectory extends NioPaths {
  private final Path real;
  private final long[] identity;
  private volatile boolean isClosed;

  NioDirectory(boolean latin1, Path path) throws IOException {
    super(latin1);
    real = Host.real(path);
    identity = Metadata.of(real, false);
    if (Metadata.kind(identity) != Kinds.DIRECTORY) {
      throw Errors.of("ENOTDIR");
    }
  }

  @Override
  Path anchored(Path path) throws IOException {
    if (isClosed) {
      throw new ClosedChannelException();
    }
    long[] now = path.isAbsolute() ? identity : Metadata.orNull(real, false);
    if (now == null || !Metadata.sameInode(now, identity)) {
      throw Errors.of("ESTALE", "java.nio cannot follow an open directory that has moved");
    }
    return real.resolve(path);
  }

  @Override
  public boolean isOpen() {
    return !isClosed;
  }

  @Override
  public void close() {
    isClosed = true;
  }
}
