package dev.nulpad.internal.nio;

import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.OpenFile;
import dev.nulpad.internal.OpenFlags;
import dev.nulpad.internal.Subject;
import dev.nulpad.internal.Words;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** An open file. */
final class NioFile implements OpenFile {
  private final Path path;
  private final String text;
  private final FileChannel channel;
  private final long[] whenOpened;

  NioFile(Path path, String text, int flags) throws IOException {
    this.path = path;
    this.text = text;
    channel = Contents.open(path, flags, 0666);
    try {
      whenOpened = Metadata.of(path, true);
      if ((flags & OpenFlags.DELETE_ON_CLOSE) != 0) {
        Calls.remove(path, Kinds.FILE);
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

  /** By the path while that leads to this file. After that only the size can be had anew. */
  @Override
  public long[] stat() throws IOException {
    long size = size();
    long[] now = call(() -> Metadata.orNull(path, true));
    long[] words = now != null && Metadata.sameInode(now, whenOpened) ? now : whenOpened.clone();
    words[Words.SIZE] = Metadata.kind(words) == Kinds.FILE ? size : words[Words.SIZE];
    return words;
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
      throw Errors.forUser(failure, Subject.FILE, text, null);
    }
  }
}
