package dev.nulpad.internal.load;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Set;

/**
 * A directory that holds the library while it loads, and that no other user can reach into.
 *
 * <p>It is new and has mode 0700. Every directory above it belongs to this user or to root and lets
 * nobody else rename its entries, so it cannot be swapped either. Its name need not be secret.
 */
final class PrivateDirectory implements AutoCloseable {
  private static final String PREFIX = "nulpad-lib-";
  private static final String FILE = "libnulpad";
  private static final long STALE_AFTER_MILLIS = 60_000;

  /** In bytes. Listing a directory of more than a few thousand entries would slow every start. */
  private static final int LARGEST_DIRECTORY_SWEPT = 256 * 1024;

  private static final int STICKY = 01000;
  private static final int WRITABLE_BY_OTHERS = 022;

  /** Not an {@code EnumSet}, whose reflection takes 7 ms to start on JDK 25. */
  private static final Set<PosixFilePermission> OWNER_ONLY =
      Set.of(
          PosixFilePermission.OWNER_READ,
          PosixFilePermission.OWNER_WRITE,
          PosixFilePermission.OWNER_EXECUTE);

  private final Path path;

  private PrivateDirectory(Path path) {
    this.path = path;
  }

  static PrivateDirectory createIn(String place) throws IOException {
    Path parent = Path.of(place).toRealPath();
    PrivateDirectory directory = new PrivateDirectory(createUnique(parent));
    try {
      int user = currentUser(directory.path);
      for (Path above = directory.path; above != null; above = above.getParent()) {
        checkTrusted(above, user);
      }
      sweep(parent, user);
      return directory;
    } catch (IOException untrusted) {
      // Only the directory: in such a place, a path below it could lead anywhere.
      directory.path.toFile().delete();
      throw untrusted;
    }
  }

  /** Returns the file's path. */
  String write(byte[] library) throws IOException {
    File file = path.resolve(FILE).toFile();
    try (OutputStream out = new FileOutputStream(file)) {
      out.write(library);
    }
    return file.getPath();
  }

  /** A loaded library stays mapped after its file is gone. A failure is left to a later sweep. */
  @Override
  public void close() {
    path.resolve(FILE).toFile().delete();
    path.toFile().delete();
  }

  private static Path createUnique(Path parent) throws IOException {
    for (int attempt = 1; ; attempt++) {
      Path path =
          parent.resolve(PREFIX + Long.toHexString(System.nanoTime() * 0x9E3779B97F4A7C15L));
      try {
        return Files.createDirectory(path, PosixFilePermissions.asFileAttribute(OWNER_ONLY));
      } catch (FileAlreadyExistsException taken) {
        if (attempt == 100) {
          throw taken;
        }
      }
    }
  }

  private static int currentUser(Path created) throws IOException {
    String status = Platform.readProc("/proc/self/status");
    int line = status.indexOf("\nUid:\t");
    if (line >= 0) {
      // The last of the four IDs is the one that owns new files.
      int end = status.indexOf('\n', line + 1);
      return Integer.parseUnsignedInt(status.substring(status.lastIndexOf('\t', end) + 1, end));
    } else if (Files.getOwner(created, LinkOption.NOFOLLOW_LINKS)
        .getName()
        .equals(System.getProperty("user.name"))) {
      return (Integer) attributes(created).get("uid");
    }
    throw new FileSystemException(
        created.toString(), null, "cannot tell whether it is this user's");
  }

  private static void checkTrusted(Path directory, int user) throws IOException {
    Map<String, Object> attributes = attributes(directory);
    int owner = (Integer) attributes.get("uid");
    int mode = (Integer) attributes.get("mode");
    if (owner != user && owner != 0) {
      throw new FileSystemException(directory.toString(), null, "belongs to another user");
    } else if ((mode & WRITABLE_BY_OTHERS) != 0 && (mode & STICKY) == 0) {
      throw new FileSystemException(
          directory.toString(), null, "is writable by other users and not sticky");
    }
  }

  private static Map<String, Object> attributes(Path path) throws IOException {
    return Files.readAttributes(path, "unix:uid,mode,isDirectory", LinkOption.NOFOLLOW_LINKS);
  }

  /** Removes what JVMs left that were killed in the moment between unpacking and loading. */
  private static void sweep(Path parent, int user) {
    File directory = parent.toFile();
    String[] names = directory.length() <= LARGEST_DIRECTORY_SWEPT ? directory.list() : null;
    for (String name : names == null ? new String[0] : names) {
      try {
        if (name.startsWith(PREFIX) && isStale(parent.resolve(name), user)) {
          new PrivateDirectory(parent.resolve(name)).close();
        }
      } catch (IOException | InvalidPathException notOurs) {
        // Tidying up is no reason to fail the load.
      }
    }
  }

  private static boolean isStale(Path entry, int user) throws IOException {
    long modified = entry.toFile().lastModified();
    if (modified == 0 || System.currentTimeMillis() - modified < STALE_AFTER_MILLIS) {
      return false;
    }
    Map<String, Object> attributes = attributes(entry);
    return (Boolean) attributes.get("isDirectory") && (Integer) attributes.get("uid") == user;
  }
}
