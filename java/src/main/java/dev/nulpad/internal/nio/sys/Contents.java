package dev.nulpad.internal.nio.sys;

import static dev.nulpad.internal.error.SystemError.EEXIST;
import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.spi.OpenFlags;
import dev.nulpad.internal.stream.FileInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Reading, writing and copying what files hold. */
public final class Contents {
  private static final int PIECE = 64 * 1024;

  public interface Io<T> {
    T run() throws IOException;
  }

  private Contents() {}

  /** A channel would close itself for an interrupt that was pending before the call. */
  public static <T> T uninterrupted(Io<T> call) throws IOException {
    boolean wasInterrupted = Thread.interrupted();
    try {
      return call.run();
    } finally {
      if (wasInterrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** {@code flags} are {@link OpenFlags}. {@code mode} applies if the file is created. */
  public static FileChannel open(Path path, int flags, int mode) throws IOException {
    Set<OpenOption> options = new HashSet<>();
    Map.<Integer, OpenOption>of(
            OpenFlags.READ, StandardOpenOption.READ,
            OpenFlags.WRITE, StandardOpenOption.WRITE,
            OpenFlags.APPEND, StandardOpenOption.APPEND,
            OpenFlags.TRUNCATE, StandardOpenOption.TRUNCATE_EXISTING,
            OpenFlags.CREATE, StandardOpenOption.CREATE,
            OpenFlags.EXCLUSIVE, StandardOpenOption.CREATE_NEW,
            OpenFlags.NO_FOLLOW, LinkOption.NOFOLLOW_LINKS,
            OpenFlags.SYNC, StandardOpenOption.SYNC,
            OpenFlags.DSYNC, StandardOpenOption.DSYNC)
        .forEach((bit, option) -> options.addAll((flags & bit) != 0 ? Set.of(option) : Set.of()));
    try {
      return mode == 0666
          ? FileChannel.open(path, options)
          : FileChannel.open(path, options, Metadata.initially(mode));
    } catch (IOException failure) {
      if (Host.IS_WINDOWS && Files.isDirectory(path)) {
        throw Errors.of((flags & OpenFlags.EXCLUSIVE) != 0 ? EEXIST : EISDIR);
      }
      boolean metLink =
          (flags & OpenFlags.NO_FOLLOW) != 0 && !(failure instanceof FileSystemException);
      throw metLink ? Errors.of(ELOOP) : Errors.refined(failure, path);
    }
  }

  private interface OnChannel<T> {
    T run(FileChannel channel) throws IOException;
  }

  private static <T> T with(Path path, int flags, OnChannel<T> call) throws IOException {
    return uninterrupted(
        () -> {
          try (FileChannel channel = open(path, flags, 0666)) {
            return call.run(channel);
          }
        });
  }

  public static byte[] readAll(Path path) throws IOException {
    return with(
        path,
        OpenFlags.READ,
        channel ->
            FileInput.readAll(
                (bytes, start, length) -> channel.read(ByteBuffer.wrap(bytes, start, length)),
                channel.size(),
                Long.MAX_VALUE));
  }

  public static void write(Path path, byte[] bytes) throws IOException {
    with(
        path,
        OpenFlags.WRITE | OpenFlags.CREATE | OpenFlags.TRUNCATE,
        channel -> writeAll(channel, bytes, bytes.length));
  }

  /** In pieces, because the JDK copies each write to direct memory of its size. */
  public static int writeAll(FileChannel channel, byte[] bytes, int length) throws IOException {
    int done = 0;
    while (done < length) {
      done += channel.write(ByteBuffer.wrap(bytes, done, Math.min(length - done, PIECE)));
    }
    return done;
  }

  public static void truncate(Path path, long size) throws IOException {
    refuseToWaitOn(path);
    with(path, OpenFlags.WRITE, channel -> setSize(channel, size));
  }

  /** A channel only cuts, so a file is made longer by a byte that is then cut off. */
  private static FileChannel setSize(FileChannel channel, long size) throws IOException {
    if (channel.size() < size) {
      channel.write(ByteBuffer.allocate(1), size);
    }
    return channel.truncate(size);
  }

  public static void fsync(Path path) throws IOException {
    refuseToWaitOn(path);
    if (Host.IS_WINDOWS && Files.isDirectory(path)) {
      // Windows cannot open one, and NTFS journals its entries.
      return;
    }
    with(
        path,
        Host.IS_WINDOWS ? OpenFlags.WRITE : OpenFlags.READ,
        channel -> {
          channel.force(true);
          return null;
        });
  }

  /** Opening a pipe would block until its other end is opened. */
  private static void refuseToWaitOn(Path path) throws IOException {
    if (Metadata.of(path, true).kind() == FileKinds.FIFO) {
      throw Errors.of(EINVAL);
    }
  }

  /** The target is never emptied first, since it may be the source by another name. */
  public static void copy(Path from, Path to) throws IOException {
    with(
        from,
        OpenFlags.READ,
        source -> {
          Attributes original = Metadata.of(from, true);
          if (original.isDirectory()) {
            throw Errors.of(EISDIR);
          }
          boolean existed = Files.exists(to);
          int mode = original.mode() & 0777;
          try (FileChannel target = open(to, OpenFlags.WRITE | OpenFlags.CREATE, mode)) {
            boolean isRegular = Metadata.of(to, true).isFile();
            transfer(source, target, isRegular, () -> {});
            if (isRegular && existed) {
              long length = target.position();
              // Writing makes a cached size be fetched again, and sets the time.
              target.write(ByteBuffer.allocate(length == 0 ? 1 : 0));
              target.truncate(length);
            }
          }
          if (Host.IS_WINDOWS && !existed) {
            Metadata.chmod(to, mode);
          }
          return null;
        });
  }

  /** Copies from the position to the end. Blocks of zeros past the target's end become holes. */
  public static void transfer(
      SeekableByteChannel source, FileChannel target, boolean isRegular, IoAction checkCancelled)
      throws IOException {
    ByteBuffer piece =
        ByteBuffer.allocate(source.size() == 0 ? PIECE : (int) Math.min(source.size() + 1, PIECE));
    byte[] bytes = piece.array();
    long oldSize = -1;
    for (int count; (count = source.read(piece.clear())) >= 0; ) {
      // The first piece is always written, which makes a cached size be fetched again.
      boolean isHole =
          isRegular
              && oldSize >= 0
              && bytes[0] == 0
              && Arrays.equals(bytes, 0, count - 1, bytes, 1, count)
              && target.position() >= oldSize;
      if (isHole) {
        target.position(target.position() + count);
      } else {
        writeAll(target, bytes, count);
      }
      if (isRegular && oldSize < 0 && count == bytes.length) {
        oldSize = target.size();
      }
      checkCancelled.run();
    }
    if (oldSize >= 0 && target.size() < target.position()) {
      target.write(ByteBuffer.allocate(1), target.position() - 1);
    }
  }
}
