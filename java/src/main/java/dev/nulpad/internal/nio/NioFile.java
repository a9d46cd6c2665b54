package dev.nulpad.internal.nio;

import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.base.ProcFiles;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Contents;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.spi.OpenFile;
import dev.nulpad.internal.spi.OpenFlags;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** An open file. */
final class NioFile implements OpenFile {
  private final String text;
  private final FileChannel channel;

  /** Null if it is unknown which file was opened, because the file was replaced just then. */
  private final Attributes whenOpened;

  /** Where the file's attributes were last found. */
  private volatile Path route;

  NioFile(Path path, String text, int flags) throws IOException {
    this.text = text;
    route = path;
    Attributes before = attributesAt(path);
    channel = Contents.open(path, flags, 0666);
    try {
      Attributes after = attributesAt(path);
      boolean wasMade = before == null && (flags & OpenFlags.CREATE) != 0;
      whenOpened = wasMade || isSame(before, after) ? after : null;
      if ((flags & OpenFlags.DELETE_ON_CLOSE) != 0) {
        Calls.remove(path, FileKinds.FILE);
      }
    } catch (IOException | RuntimeException failure) {
      channel.close();
      throw failure;
    }
  }

  @Override
  public int read(ByteBuffer target) throws IOException {
    return Math.max(0, call(() -> channel.read(target)));
  }

  @Override
  public void write(ByteBuffer source) throws IOException {
    call(() -> channel.write(source));
  }

  @Override
  public long position() throws IOException {
    return call(channel::position);
  }

  @Override
  public void position(long position) throws IOException {
    call(() -> channel.position(position));
  }

  @Override
  public long size() throws IOException {
    return call(channel::size);
  }

  @Override
  public void setSize(long size) throws IOException {
    call(() -> channel.truncate(size));
  }

  @Override
  public long pending() {
    return 0;
  }

  /**
   * java.nio has no {@code fstat}, so this looks for a path that leads to the file. While the file
   * is open, no other can have its inode number.
   */
  @Override
  public Attributes stat() throws IOException {
    long size = size();
    Attributes attributes = call(this::findAttributes);
    return attributes.isFile() ? attributes.withSize(size) : attributes;
  }

  private Attributes findAttributes() throws IOException {
    Attributes attributes = attributesAt(route);
    if (isSame(attributes, whenOpened)) {
      return attributes;
    }
    for (Path other : ProcFiles.descriptors()) {
      attributes = attributesAt(other);
      if (isSame(attributes, whenOpened)) {
        route = other;
        return attributes;
      }
    }
    throw Errors.of(ESTALE, "java.nio cannot follow an open file that has moved");
  }

  /** Null if there are none to be had. */
  private static Attributes attributesAt(Path path) {
    try {
      return Metadata.of(path, true);
    } catch (IOException | SecurityException unreachable) {
      return null;
    }
  }

  private static boolean isSame(Attributes first, Attributes second) {
    return first != null && second != null && first.hasInodeOf(second);
  }

  @Override
  public void force() throws IOException {
    call(
        () -> {
          channel.force(true);
          return null;
        });
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() throws IOException {
    call(
        () -> {
          channel.close();
          return null;
        });
  }

  private <T> T call(Contents.Io<T> call) throws IOException {
    try {
      return Contents.uninterrupted(call);
    } catch (IOException failure) {
      throw Errors.forUser(failure, ErrorContext.FILE, text, null);
    }
  }
}
