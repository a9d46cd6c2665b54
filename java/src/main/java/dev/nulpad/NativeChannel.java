package dev.nulpad;

import dev.nulpad.internal.base.Checks;
import dev.nulpad.internal.stream.Channel;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;

/**
 * An open file. Thread-safe: reads, writes and changes of position take turns.
 *
 * <p>Unlike a {@link java.nio.channels.FileChannel} it cannot map or lock, and neither an interrupt
 * nor {@link #close} wakes a call that is blocked on a pipe. Use after a close throws {@link
 * java.nio.channels.ClosedChannelException}, as for a {@link NativeDirectory}.
 */
public final class NativeChannel implements SeekableByteChannel {
  private final Channel channel;

  NativeChannel(Channel channel) {
    this.channel = channel;
  }

  /** Reads at the position with one system call, and returns the count, or -1 at the end. */
  @Override
  public int read(ByteBuffer target) throws IOException {
    return channel.read(target);
  }

  /**
   * Writes all of {@code source} at the position, or at the end in append mode, and returns the
   * count. It is one system call unless the system takes only a part. After an exception the
   * buffer's position is past exactly what was written.
   */
  @Override
  public int write(ByteBuffer source) throws IOException {
    return channel.write(source);
  }

  /** Returns the position, which in append mode is the size. */
  @Override
  public long position() throws IOException {
    return channel.position();
  }

  /** Sets the position, which may lie past the end. */
  @Override
  public NativeChannel position(long position) throws IOException {
    Checks.notNegative(position, "position");
    channel.position(position);
    return this;
  }

  /** Returns the file's size, or a block device's. */
  @Override
  public long size() throws IOException {
    return channel.size();
  }

  /** Cuts the file to {@code size} if it is larger, and moves a later position back to there. */
  @Override
  public NativeChannel truncate(long size) throws IOException {
    Checks.notNegative(size, "size");
    channel.truncate(size);
    return this;
  }

  /** Returns the open file's attributes. */
  public Stat stat() throws IOException {
    return new Stat(channel.file().stat());
  }

  /** Flushes the file's contents and attributes to its device. */
  public void force() throws IOException {
    channel.file().force();
  }

  /** Returns whether {@link #close} has not been called. */
  @Override
  public boolean isOpen() {
    return channel.file().isOpen();
  }

  /** Closes the file. Closing again does nothing. */
  @Override
  public void close() throws IOException {
    channel.file().close();
  }
}
