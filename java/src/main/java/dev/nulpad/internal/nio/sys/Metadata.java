package dev.nulpad.internal.nio.sys;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.Timespec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.DosFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Reads and sets a file's attributes. */
public final class Metadata {
  private static final String UNIX =
      "unix:dev,ino,size,mode,nlink,uid,gid,lastModifiedTime,ctime,lastAccessTime";
  private static final String UNIX_AND_KEY = UNIX + ",fileKey";

  private Metadata() {}

  public static Attributes of(Path path, boolean follow) throws IOException {
    if (Host.HAS_MODES) {
      try {
        return unix(Files.readAttributes(path, UNIX, Host.links(follow)));
      } catch (SecurityException ownersAreHidden) {
        // If it is the file that is forbidden, the next call says so.
      }
    }
    BasicFileAttributes basic =
        Files.readAttributes(path, BasicFileAttributes.class, Host.links(follow));
    if (!Host.IS_WINDOWS) {
      return of(basic);
    }
    boolean isLink = kind(basic) == FileKinds.SYMLINK;
    Path real =
        isLink ? Host.parentOf(path).toRealPath().resolve(path.getFileName()) : path.toRealPath();
    return of(basic, PathNumbers.device(real), PathNumbers.inode(real));
  }

  /** The same, or null if the path leads to another file than {@code meant}. */
  static Attributes ofSameFile(Path path, boolean follow, BasicFileAttributes meant)
      throws IOException {
    if (Host.HAS_MODES && meant.fileKey() != null) {
      try {
        Map<String, Object> found = Files.readAttributes(path, UNIX_AND_KEY, Host.links(follow));
        return meant.fileKey().equals(found.get("fileKey")) ? unix(found) : null;
      } catch (SecurityException ownersAreHidden) {
        // The numbers in the key's text must serve.
      }
    }
    Attributes attributes = of(path, follow);
    return hasInodeOf(attributes, meant) ? attributes : null;
  }

  /** The same, with {@code ENOTDIR} told from {@code ENOENT}. */
  public static Attributes exactly(Path path, boolean follow) throws IOException {
    try {
      return of(path, follow);
    } catch (IOException failure) {
      throw Errors.refined(failure, path);
    }
  }

  /** Null if it is absent. */
  public static Attributes orNull(Path path, boolean follow) throws IOException {
    try {
      return of(path, follow);
    } catch (IOException failure) {
      if (Errors.isAbsence(failure)) {
        return null;
      }
      throw failure;
    }
  }

  private static Attributes unix(Map<String, Object> found) {
    Timespec modified = Timespec.of((FileTime) found.get("lastModifiedTime"));
    Timespec changed = Timespec.of((FileTime) found.get("ctime"));
    Timespec accessed = Timespec.of((FileTime) found.get("lastAccessTime"));
    return new Attributes(
        (Long) found.get("dev"),
        (Long) found.get("ino"),
        (Long) found.get("size"),
        (Integer) found.get("mode"),
        (Integer) found.get("nlink"),
        (Integer) found.get("uid"),
        (Integer) found.get("gid"),
        modified.seconds(),
        changed.seconds(),
        accessed.seconds(),
        modified.nanos(),
        changed.nanos(),
        accessed.nanos());
  }

  /**
   * The type, size, device, inode, and times of modification and access. The rest are stand-ins for
   * a system that has no such attributes.
   */
  static Attributes of(BasicFileAttributes found) {
    // The JDK's key on Unix prints as "(dev=fe01,ino=42)".
    String key = String.valueOf(found.fileKey());
    int comma = key.indexOf(",ino=");
    if (!key.startsWith("(dev=") || comma < 0) {
      return of(found, 0, 0);
    }
    long device = Long.parseUnsignedLong(key, "(dev=".length(), comma, 16);
    return of(found, device, Long.parseLong(key, comma + ",ino=".length(), key.length() - 1, 10));
  }

  static Attributes of(BasicFileAttributes found, long device, long inode) {
    Timespec modified = Timespec.of(found.lastModifiedTime());
    Timespec accessed = Timespec.of(found.lastAccessTime());
    boolean isReadOnly =
        found instanceof DosFileAttributes dos && dos.isReadOnly() && !found.isDirectory();
    // Where a security manager hides the mode, a copy must not get a wider one.
    int mode = Host.HAS_MODES ? 0700 : isReadOnly ? 0555 : 0755;
    return new Attributes(
        device,
        inode,
        found.size(),
        kind(found) << 12 | mode,
        1,
        0,
        0,
        modified.seconds(),
        modified.seconds(),
        accessed.seconds(),
        modified.nanos(),
        modified.nanos(),
        accessed.nanos());
  }

  /** Also true if {@code found} has no inode number to tell by. */
  private static boolean hasInodeOf(Attributes file, BasicFileAttributes found) {
    Attributes key = of(found);
    return (key.device() | key.inode()) == 0
        || file.device() == key.device() && file.inode() == key.inode();
  }

  /** A junction counts as a link. {@link FileKinds#UNKNOWN} for pipes, sockets and devices. */
  static int kind(BasicFileAttributes found) {
    if (found.isSymbolicLink() || found.isDirectory() && found.isOther()) {
      return FileKinds.SYMLINK;
    }
    return found.isDirectory()
        ? FileKinds.DIRECTORY
        : found.isRegularFile() ? FileKinds.FILE : FileKinds.UNKNOWN;
  }

  public static int kind(Path path, boolean follow) throws IOException {
    return kind(Files.readAttributes(path, BasicFileAttributes.class, Host.links(follow)));
  }

  /** Runs a change that the caller may lack the right to, or the file system the means. */
  public static void tolerating(IoAction change) throws IOException {
    try {
      change.run();
    } catch (IOException failure) {
      if (!Errors.isRefusal(failure)) {
        throw failure;
      }
    }
  }

  static Set<PosixFilePermission> permissions(int mode) {
    Set<PosixFilePermission> permissions = new HashSet<>();
    for (PosixFilePermission permission : PosixFilePermission.values()) {
      if ((mode & 0400 >> permission.ordinal()) != 0) {
        permissions.add(permission);
      }
    }
    return permissions;
  }

  /** What makes a new file have {@code mode}, less the umask. */
  static FileAttribute<?>[] initially(int mode) {
    return Host.HAS_MODES
        ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(permissions(mode))}
        : new FileAttribute<?>[0];
  }

  /** On Windows a file is read-only unless its owner may write, and a directory has no mode. */
  public static void chmod(Path path, int mode) throws IOException {
    if (Host.HAS_MODES) {
      Files.setAttribute(path, "unix:mode", mode);
    } else if (kind(path, true) != FileKinds.DIRECTORY) {
      Files.setAttribute(path, "dos:readonly", (mode & 0200) == 0);
    }
  }

  /** -1 leaves one as it is. */
  public static void chown(Path path, int user, int group, boolean follow) throws IOException {
    kind(path, follow);
    if (!Host.HAS_MODES && (user & group) != -1) {
      throw Errors.unsupported("set a numeric owner on this system");
    }
    // The user first: if that is refused, nothing has changed.
    if (user != -1) {
      Files.setAttribute(path, "unix:uid", user, Host.links(follow));
    }
    if (group != -1) {
      Files.setAttribute(path, "unix:gid", group, Host.links(follow));
    }
  }

  /** Gives a file or a link the owner of {@code like} as far as allowed. Returns what it has. */
  public static Attributes giveAway(Path file, Attributes like) throws IOException {
    Attributes now = of(file, false);
    if (now.hasOwnersOf(like)) {
      return now;
    }
    tolerating(() -> chown(file, like.user(), -1, false));
    tolerating(() -> chown(file, -1, like.group(), false));
    return of(file, false);
  }

  public static void setTimes(Path path, Timespec modified, Timespec accessed, boolean follow)
      throws IOException {
    Attributes now = of(path, follow);
    Timespec[] times = {modified, accessed};
    if (modified.nanos() == Timespec.UNCHANGED && accessed.nanos() == Timespec.UNCHANGED) {
      return;
    } else if (!now.isFile() && !now.isDirectory() && !now.isSymlink()) {
      throw Errors.unsupported("set the times of a pipe or a device without opening it");
    }
    // The JDK sets both. It would turn one that is out of its range into another time.
    for (int i = 0; i < times.length && !Host.IS_WINDOWS; i++) {
      Timespec time =
          times[i].nanos() != Timespec.UNCHANGED
              ? times[i]
              : i == 0 ? now.modified() : now.accessed();
      if (time.seconds() < 0 && time.nanos() > 0 || Math.abs(time.seconds() / 1e9) > 9.2) {
        throw Errors.unsupported("set this time exactly");
      }
    }
    Files.getFileAttributeView(path, BasicFileAttributeView.class, Host.links(follow))
        .setTimes(modified.toFileTime(), accessed.toFileTime(), null);
  }
}
