package dev.nulpad.internal.nio;

import dev.nulpad.internal.nio.sys.Contents;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PinnedDirectory;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;
import java.nio.file.Path;

/**
 * An open directory whose calls go through its descriptor, at any depth and wherever it moves. It
 * is not for users: a close during a call would let the number lead to another directory.
 */
final class PinnedPaths extends NioPaths {
  private final PinnedDirectory directory;

  private PinnedPaths(Codec codec, PinnedDirectory directory) {
    super(codec);
    this.directory = directory;
  }

  /** Works by path where there is no way through a descriptor. */
  static PathOps open(Codec codec, Path path) throws IOException {
    try (OpenDirectory dir = OpenDirectory.anchor(path)) {
      PinnedDirectory pinned = Contents.uninterrupted(() -> PinnedDirectory.of(dir));
      return pinned.isByDescriptor()
          ? new PinnedPaths(codec, pinned)
          : new NioDirectory(codec, path);
    }
  }

  @Override
  public Path anchored(Path path) {
    return directory.path.resolve(path);
  }

  @Override
  public void close() throws IOException {
    directory.close();
  }
}
