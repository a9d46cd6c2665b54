package dev.nulpad;

import dev.nulpad.internal.model.FileKinds;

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
      case FileKinds.FIFO -> FIFO;
      case FileKinds.CHAR_DEVICE -> CHAR_DEVICE;
      case FileKinds.DIRECTORY -> DIRECTORY;
      case FileKinds.BLOCK_DEVICE -> BLOCK_DEVICE;
      case FileKinds.FILE -> FILE;
      case FileKinds.SYMLINK -> SYMLINK;
      case FileKinds.SOCKET -> SOCKET;
      default -> OTHER;
    };
  }
}
