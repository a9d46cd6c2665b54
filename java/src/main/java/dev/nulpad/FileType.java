package dev.nulpad;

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

  /** From the top four bits of a mode, which every Unix numbers alike. */
  static FileType ofKind(int kind) {
    return switch (kind) {
      case 1 -> FIFO;
      case 2 -> CHAR_DEVICE;
      case 4 -> DIRECTORY;
      case 6 -> BLOCK_DEVICE;
      case 8 -> FILE;
      case 10 -> SYMLINK;
      case 12 -> SOCKET;
      default -> OTHER;
    };
  }
}
