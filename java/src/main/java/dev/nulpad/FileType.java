package dev.nulpad;

import dev.nulpad.internal.Kinds;

/** What kind of file a name stands for. */
public enum FileType {
  /** A regular file. */
  FILE,
  /** A directory. */
  DIRECTORY,
  /** A symbolic link. */
  SYMLINK,
  /** A named pipe. */
  FIFO,
  /** A Unix domain socket. */
  SOCKET,
  /** A block device. */
  BLOCK_DEVICE,
  /** A character device. */
  CHAR_DEVICE,
  /** None of the others, such as an {@code eventfd} reached through {@code /proc}. */
  OTHER;

  static FileType ofKind(int kind) {
    return switch (kind) {
      case Kinds.FIFO -> FIFO;
      case Kinds.CHAR_DEVICE -> CHAR_DEVICE;
      case Kinds.DIRECTORY -> DIRECTORY;
      case Kinds.BLOCK_DEVICE -> BLOCK_DEVICE;
      case Kinds.FILE -> FILE;
      case Kinds.SYMLINK -> SYMLINK;
      case Kinds.SOCKET -> SOCKET;
      default -> OTHER;
    };
  }
}
