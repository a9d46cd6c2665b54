package dev.nulpad.internal.stream;

import dev.nulpad.internal.spi.OpenFile;
import dev.nulpad.internal.spi.OpenFlags;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;

/**
 * The rules of a {@link SeekableByteChannel} over either back end's {@link OpenFile}.
 *
 * <p>It locks with {@code synchronized}, because the JVM releases that even after a stack overflow.
 */
public final class Channel {
  private final OpenFile file;
  private final int flags;

  public Channel(OpenFile file, int flags) {
    this.file = file;
    this.flags = flags;
  }

  public OpenFile file() {
    return file;
  }

  public int read(ByteBuffer target) throws IOException {
    if (target.isReadOnly()) {
      throw new IllegalArgumentException("The buffer is read-only");
    }
    require(OpenFlags.READ);
    boolean hasRoom = target.hasRemaining();
    synchronized (this) {
      int count = file.read(target);
      return count == 0 && hasRoom ? -1 : count;
    }
  }

  public int write(ByteBuffer source) throws IOException {
    int count = source.remaining();
    require(OpenFlags.WRITE);
    synchronized (this) {
      do {
        file.write(source);
      } while (source.hasRemaining());
    }
    return count;
  }

  public synchronized long position() throws IOException {
    return (flags & OpenFlags.APPEND) != 0 ? file.size() : file.position();
  }

  public synchronized void position(long position) throws IOException {
    file.position(position);
  }

  public synchronized long size() throws IOException {
    return file.size();
  }

  public synchronized void truncate(long size) throws IOException {
    require(OpenFlags.WRITE);
    if (size < file.size()) {
      file.setSize(size);
    }
    if (position() > size) {
      file.position(size);
    }
  }

  private void require(int access) throws IOException {
    if (!file.isOpen()) {
      throw new ClosedChannelException();
    } else if ((flags & access) == 0) {
      throw access == OpenFlags.READ
          ? new NonReadableChannelException()
          : new NonWritableChannelException();
    }
  }
}
