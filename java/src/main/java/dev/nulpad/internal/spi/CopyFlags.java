package dev.nulpad.internal.spi;

import java.nio.file.CopyOption;
import java.nio.file.LinkOption;
import java.nio.file.StandardCopyOption;
import java.util.Objects;

/** Copy options as bits, under the rules of {@code Files.copy}. */
public record CopyFlags(int bits) {
  public static final int REPLACE = 1;
  public static final int ATTRIBUTES = 2;
  public static final int NO_FOLLOW = 4;

  /** Only a move takes it. */
  public static final int ATOMIC = 8;

  /** The umask is overruled, and a pipe or a device is made again and not read. */
  public static final int KEEP_MODES = 16;

  /** Each file and directory is flushed to its device. */
  public static final int FLUSH = 32;

  /** A file gets no set-id or sticky bit. */
  public static final int PLAIN_MODES = 64;

  public static CopyFlags of(CopyOption[] options, boolean isMove) {
    int flags = 0;
    for (CopyOption option : options) {
      if (Objects.requireNonNull(option, "option") == StandardCopyOption.REPLACE_EXISTING) {
        flags |= REPLACE;
      } else if (option == StandardCopyOption.COPY_ATTRIBUTES) {
        flags |= ATTRIBUTES;
      } else if (option == LinkOption.NOFOLLOW_LINKS) {
        flags |= NO_FOLLOW;
      } else if (option == StandardCopyOption.ATOMIC_MOVE && isMove) {
        flags |= ATOMIC;
      } else {
        throw new UnsupportedOperationException("Unsupported copy option: " + option);
      }
    }
    return new CopyFlags(flags);
  }

  public boolean has(int flag) {
    return (bits & flag) != 0;
  }

  public CopyFlags with(int flag) {
    return new CopyFlags(bits | flag);
  }
}
