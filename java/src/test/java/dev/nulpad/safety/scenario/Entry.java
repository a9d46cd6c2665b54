package dev.nulpad.safety.scenario;

import java.util.ArrayList;
import java.util.List;

/**
 * One step in building a tree.
 *
 * @param path absolute, and free of links and dots
 * @param target a symlink's text, or the path of what is hard-linked or bound
 */
public record Entry(
    Kind kind, String path, String target, Permissions permissions, boolean hasXattr) {
  /** Enough files for helper threads to start and for progress to be reported. */
  public static final int CROWD = 96;

  public static final int ZEROS = 65536;
  public static final String XATTR = "user.note";

  public enum Kind {
    DIRECTORY,
    /** A directory with {@link #CROWD} files in four subdirectories. */
    CROWDED_DIRECTORY,
    /** Holds its own path, so no two files have the same contents. */
    FILE,
    /** A file that starts with {@link #ZEROS} zeros, which a copy may take for a hole. */
    PADDED_FILE,
    SYMLINK,
    HARD_LINK,
    BIND_MOUNT;

    public boolean isDirectory() {
      return this == DIRECTORY || this == CROWDED_DIRECTORY;
    }

    public boolean isFile() {
      return this == FILE || this == PADDED_FILE;
    }

    public Permissions usual(User owner) {
      return Permissions.plain(isFile() ? 0644 : 0755, owner);
    }
  }

  public Entry with(Permissions permissions) {
    return new Entry(kind, path, target, permissions, hasXattr);
  }

  public String script(User owner) {
    List<String> commands = new ArrayList<>();
    commands.add(
        switch (kind) {
          case DIRECTORY -> "mkdir " + path;
          case CROWDED_DIRECTORY -> "mkdir " + path + "; add_" + CROWD + "_files " + path;
          case FILE -> "echo " + path + " >" + path;
          case PADDED_FILE -> "(head -c " + ZEROS + " /dev/zero; echo " + path + ") >" + path;
          case SYMLINK -> "ln -s " + target + " " + path;
          case HARD_LINK -> "ln " + target + " " + path;
          case BIND_MOUNT -> "mkdir " + path + "; mount --bind " + target + " " + path;
        });
    if (hasXattr) {
      commands.add("setfattr -n " + XATTR + " -v 1 " + path);
    }
    commands.addAll(permissions.commands(path, kind.usual(owner)));
    return String.join("; ", commands);
  }
}
