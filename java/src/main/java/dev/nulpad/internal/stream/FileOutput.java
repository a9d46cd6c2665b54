package dev.nulpad.internal.stream;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Objects;

/** An unbuffered stream. Each write is one system call, unless the system takes only a part. */
public final class FileOutput extends OutputStream {
  private final Channel channel;

  private FileOutput(Channel channel) {
    this.channel = channel;
  }

  /** Returns the supertype, so that the JVM can verify a caller without loading this class. */
  public static OutputStream on(Channel channel) {
    return new FileOutput(channel);
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int start, int length) throws IOException {
    if (Objects.checkFromIndexSize(start, length, bytes.length) < start + length) {
      channel.write(ByteBuffer.wrap(bytes, start, length));
    }
  }

  @Override
  public void close() throws IOException {
    channel.file().close();
  }
}
