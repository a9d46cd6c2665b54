package dev.nulpad.internal.spi;

import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;

/** Open options as bits, under the rules of {@code Files.newByteChannel}. */
public final class OpenFlags {
  public static final int READ = 1;
  public static final int WRITE = 1 << 1;
  public static final int APPEND = 1 << 2;
  public static final int TRUNCATE = 1 << 3;
  public static final int CREATE = 1 << 4;
  public static final int EXCLUSIVE = 1 << 5;
  public static final int NO_FOLLOW = 1 << 6;
  public static final int SYNC = 1 << 7;
  public static final int DSYNC = 1 << 8;

  /** The name is removed once the file is open. */
  public static final int DELETE_ON_CLOSE = 1 << 9;

  private OpenFlags() {}

  public static int forChannel(OpenOption[] options) {
    return checked(of(options));
  }

  public static int forInput(OpenOption[] options) {
    int flags = of(options);
    if ((flags & (WRITE | APPEND)) != 0) {
      throw new UnsupportedOperationException("An input stream cannot WRITE or APPEND");
    }
    return checked(flags);
  }

  public static int forOutput(OpenOption[] options) {
    int flags = options.length == 0 ? CREATE | TRUNCATE : of(options);
    if ((flags & READ) != 0) {
      throw new IllegalArgumentException("An output stream cannot READ");
    }
    return checked(flags | WRITE);
  }

  private static int checked(int given) {
    if ((given & APPEND) != 0 && (given & (READ | TRUNCATE)) != 0) {
      throw new IllegalArgumentException("APPEND excludes READ and TRUNCATE_EXISTING");
    }
    // Deleting through a link would remove the link and leave the file that was written.
    int flags = (given & DELETE_ON_CLOSE) != 0 ? given | NO_FOLLOW : given;
    return (flags & WRITE) != 0 ? flags : (flags | READ) & ~(TRUNCATE | CREATE | EXCLUSIVE);
  }

  private static int of(OpenOption[] options) {
    int flags = 0;
    for (OpenOption option : options) {
      if (Objects.requireNonNull(option, "option") == LinkOption.NOFOLLOW_LINKS) {
        flags |= NO_FOLLOW;
      } else if (option instanceof StandardOpenOption standard) {
        flags |= bit(standard);
      } else {
        throw new UnsupportedOperationException("Unsupported open option: " + option);
      }
    }
    return flags;
  }

  private static int bit(StandardOpenOption option) {
    // By name: a switch on the enum itself would need a class initialiser.
    return switch (option.name()) {
      case "READ" -> READ;
      case "WRITE" -> WRITE;
      case "APPEND" -> WRITE | APPEND;
      case "TRUNCATE_EXISTING" -> TRUNCATE;
      case "CREATE" -> CREATE;
      case "CREATE_NEW" -> CREATE | EXCLUSIVE;
      case "DELETE_ON_CLOSE" -> DELETE_ON_CLOSE;
      case "SYNC" -> SYNC;
      case "DSYNC" -> DSYNC;
      default -> 0;
    };
  }
}
