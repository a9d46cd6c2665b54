package dev.nulpad.internal.load;

import dev.nulpad.internal.base.ProcFiles;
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
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Set;

/**
 * A directory that holds the library while it loads, and that no other user can reach into.
 *
 * <p>It is new and has mode 0700. Every directory above it belongs to this user or to root and lets
 * nobody else rename its entries, so it cannot be swapped either. Its name need not be secret.
 *
 * <p>In a user namespace, root and every other outsider show as one overflow ID. That ID is trusted
 * for "/" and the standard temporary directories, which only root can have made.
 *
 * <p>A directory of the user's own may lie below an untrusted one. On Linux the file is then made
 * through a descriptor, which no rename can redirect. The JDK loads by the real path even so, and
 * therefore the file has a secret name: whoever swaps a directory above can only make it vanish.
 */
final class PrivateDirectory implements AutoCloseable {
  /** The JDK passes each read and write through fresh native memory of its size. */
  static final int PIECE = 64 * 1024;

  static final String PREFIX = "nulpad-lib-";
  private static final String FILE = "libnulpad";

  /** A younger directory may be one whose library is about to be loaded. */
  static final long STALE_AFTER_MILLIS = 60_000;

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

  /** Null unless the path goes through it. */
  private final ProcFdAlias pin;

  private PrivateDirectory(Path path, ProcFdAlias pin) {
    this.path = path;
    this.pin = pin;
  }

  static PrivateDirectory createIn(String place) throws IOException {
    Path parent = Path.of(place).toRealPath();
    try {
      return createIn(parent, null);
    } catch (FileSystemException untrusted) {
      ProcFdAlias pin = ProcFdAlias.of(parent);
      if (pin == null) {
        throw untrusted;
      }
      try {
        return createIn(pin.path(), pin);
      } catch (IOException neither) {
        pin.close();
        throw untrusted;
      }
    }
  }

  private static PrivateDirectory createIn(Path parent, ProcFdAlias pin) throws IOException {
    Path path = createUnique(parent, PosixFilePermissions.asFileAttribute(OWNER_ONLY));
    PrivateDirectory directory = new PrivateDirectory(path, pin);
    try {
      int user = currentUser(directory.path);
      for (Path above = parent; above != null; above = pin == null ? above.getParent() : null) {
        checkTrusted(above, user, pin != null);
      }
      checkTrusted(directory.path, user, true);
      // Only now: the umask may have taken some, and chmod would follow a swapped link.
      Files.setPosixFilePermissions(directory.path, OWNER_ONLY);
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
    File file = path.resolve(pin == null ? FILE : FILE + secret()).toFile();
    try (OutputStream out = new FileOutputStream(file)) {
      for (int done = 0; done < library.length; done += PIECE) {
        out.write(library, done, Math.min(library.length - done, PIECE));
      }
    }
    // The umask may have taken it.
    file.setReadable(true);
    return file.getPath();
  }

  /** A loaded library stays mapped after its file is gone. A failure is left to a later sweep. */
  @Override
  public void close() {
    File[] files = path.toFile().listFiles();
    for (File file : files == null ? new File[0] : files) {
      if (file.getName().startsWith(FILE)) {
        file.delete();
      }
    }
    path.toFile().delete();
    if (pin != null) {
      pin.close();
    }
  }

  private static String secret() throws IOException {
    String random = ProcFiles.read("/proc/sys/kernel/random/uuid").trim();
    if (random.isEmpty()) {
      throw new IOException("the kernel gives no random name");
    }
    return random;
  }

  /** Unlike {@code Files.createTempDirectory}, this starts no {@code SecureRandom}. */
  static Path createUnique(Path parent, FileAttribute<?>... attributes) throws IOException {
    for (int attempt = 1; ; attempt++) {
      Path path =
          parent.resolve(PREFIX + Long.toHexString(System.nanoTime() * 0x9E3779B97F4A7C15L));
      try {
        return Files.createDirectory(path, attributes);
      } catch (FileAlreadyExistsException taken) {
        if (attempt == 100) {
          throw taken;
        }
      }
    }
  }

  private static int currentUser(Path created) throws IOException {
    String status = ProcFiles.read("/proc/self/status");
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

  private static void checkTrusted(Path directory, int user, boolean mustBeOwn) throws IOException {
    Map<String, Object> attributes = attributes(directory);
    int owner = (Integer) attributes.get("uid");
    int mode = (Integer) attributes.get("mode");
    if ((mustBeOwn || owner != 0 && !isUnmappedRoot(directory, owner))
        && !isOwn(directory, owner, mode, user)) {
      throw new FileSystemException(directory.toString(), null, "belongs to another user");
    } else if ((mode & WRITABLE_BY_OTHERS) != 0 && (mode & STICKY) == 0) {
      throw new FileSystemException(
          directory.toString(), null, "is writable by other users and not sticky");
    }
  }

  /** If this user has the overflow ID too, only the right to set the mode tells. */
  private static boolean isOwn(Path directory, int owner, int mode, int user) throws IOException {
    if (owner != user
        || user == 0
        || user != (Integer) attributes(directory.getRoot()).get("uid")) {
      return owner == user;
    }
    try {
      Files.setAttribute(directory, "unix:mode", mode & 07777);
      return true;
    } catch (FileSystemException notOurs) {
      return false;
    }
  }

  private static boolean isUnmappedRoot(Path directory, int owner) throws IOException {
    if (!Set.of("/", "/tmp", "/var", "/var/tmp", "/dev", "/dev/shm", "/home", "/run", "/run/user")
        .contains(directory.toString())) {
      return false;
    }
    // Whoever owns "/" controls the machine anyway. With all IDs mapped, that is root.
    return owner == (Integer) attributes(directory.getRoot()).get("uid");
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
          new PrivateDirectory(parent.resolve(name), null).close();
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
