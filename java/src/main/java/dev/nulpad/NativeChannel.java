package dev.nulpad;

import dev.nulpad.Failures.Subject;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.IntToLongFunction;

/**
 * An open file. Thread-safe: reads, writes and changes of position take turns.
 *
 * <p>Unlike a {@link java.nio.channels.FileChannel} it cannot map or lock, and neither an interrupt
 * nor {@link #close} wakes a call that is blocked on a pipe. Use after a close throws {@link
 * java.nio.channels.ClosedChannelException}, as for a {@link NativeDirectory}.
 */
public final class NativeChannel implements SeekableByteChannel {
  /**
   * A buffer without an array is copied in pieces: its owner might free it during a native call.
   */
  private static final int PIECE = 256 * 1024;

  private final Descriptor descriptor;
  private final int flags;
  private final ReentrantLock positionLock = new ReentrantLock();

  NativeChannel(Descriptor descriptor, int flags) {
    this.descriptor = descriptor;
    this.flags = flags;
  }

  /** Reads at the position with one system call, and returns the count, or -1 at the end. */
  @Override
  public int read(ByteBuffer target) throws IOException {
    if (target.isReadOnly()) {
      throw new IllegalArgumentException("The buffer is read-only");
    }
    int position = target.position();
    int room = target.remaining();
    if (target.hasArray()) {
      int count = read(target.array(), target.arrayOffset() + position, room);
      target.position(position + Math.max(count, 0));
      return count;
    }
    byte[] piece = new byte[Math.min(room, PIECE)];
    int count = read(piece, 0, piece.length);
    target.put(piece, 0, Math.max(count, 0));
    return count;
  }

  int read(byte[] bytes, int start, int length) throws IOException {
    require(OpenFlags.READ);
    int count = (int) callInTurn(file -> Native.read(file, bytes, start, length));
    return count == 0 && length > 0 ? -1 : count;
  }

  /**
   * Writes all of {@code source} at the position, or at the end in append mode, and returns the
   * count.
   */
  @Override
  public int write(ByteBuffer source) throws IOException {
    int position = source.position();
    int count = source.remaining();
    positionLock.lock();
    try {
      if (source.hasArray()) {
        write(source.array(), source.arrayOffset() + position, count);
      } else {
        byte[] piece = new byte[Math.min(count, PIECE)];
        int done = 0;
        do {
          int length = Math.min(piece.length, count - done);
          source.get(position + done, piece, 0, length);
          write(piece, 0, length);
          done += length;
        } while (done < count);
      }
    } finally {
      positionLock.unlock();
    }
    source.position(position + count);
    return count;
  }

  private void write(byte[] bytes, int start, int length) throws IOException {
    require(OpenFlags.WRITE);
    callInTurn(file -> Native.write(file, bytes, start, length));
  }

  /** Returns the position, which in append mode is the size. */
  @Override
  public long position() throws IOException {
    return (flags & OpenFlags.APPEND) != 0 ? size() : callInTurn(file -> Native.seek(file, -1));
  }

  /** Sets the position, which may lie past the end. */
  @Override
  public NativeChannel position(long position) throws IOException {
    Checks.notNegative(position, "position");
    callInTurn(file -> Native.seek(file, position));
    return this;
  }

  /** Returns the file's size. */
  @Override
  public long size() throws IOException {
    return stat().size();
  }

  /** Cuts the file to {@code size} if it is larger, and moves a later position back to there. */
  @Override
  public NativeChannel truncate(long size) throws IOException {
    Checks.notNegative(size, "size");
    require(OpenFlags.WRITE);
    positionLock.lock();
    try {
      if (size < size()) {
        call(file -> Native.setSize(file, size));
      }
      return position() > size ? position(size) : this;
    } finally {
      positionLock.unlock();
    }
  }

  /** Returns the open file's attributes. */
  public Stat stat() throws IOException {
    try (Frame frame = FramePool.acquire()) {
      call(file -> Native.fstat(file, frame.attributesAddress()));
      return frame.attributes();
    }
  }

  /** Flushes the file's contents and attributes to its device. */
  public void force() throws IOException {
    call(Native::sync);
  }

  /** Returns whether {@link #close} has not been called. */
  @Override
  public boolean isOpen() {
    return descriptor.isOpen();
  }

  /** Closes the file. Closing again does nothing. */
  @Override
  public void close() throws IOException {
    descriptor.close();
  }

  private void require(int access) throws IOException {
    if (!isOpen()) {
      throw new ClosedChannelException();
    } else if ((flags & access) == 0) {
      throw access == OpenFlags.READ
          ? new NonReadableChannelException()
          : new NonWritableChannelException();
    }
  }

  private long callInTurn(IntToLongFunction call) throws IOException {
    positionLock.lock();
    try {
      return call(call);
    } finally {
      positionLock.unlock();
    }
  }

  private long call(IntToLongFunction call) throws IOException {
    int file = descriptor.enter();
    try {
      return Failures.check(call.applyAsLong(file), Subject.FILE, descriptor.path(), null);
    } finally {
      descriptor.exit();
    }
  }
}
