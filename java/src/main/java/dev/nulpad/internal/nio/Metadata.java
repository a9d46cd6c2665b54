package dev.nulpad.internal.nio;

import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.Timespec;
import dev.nulpad.internal.Words;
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
import java.util.stream.IntStream;

/** Reads and sets a file's attributes. */
final class Metadata {
  private static final String UNIX =
      "unix:dev,ino,size,mode,nlink,uid,gid,lastModifiedTime,ctime,lastAccessTime";

  private Metadata() {}

  /** The {@link Words}. */
  static long[] of(Path path, boolean follow) throws IOException {
    if (Host.HAS_MODES) {
      try {
        return unix(Files.readAttributes(path, UNIX, Host.links(follow)));
      } catch (SecurityException ownersAreHidden) {
        // If it is the file that is forbidden, the next call says so.
      }
    }
    BasicFileAttributes basic =
        Files.readAttributes(path, BasicFileAttributes.class, Host.links(follow));
    long[] words = of(basic);
    if (Host.IS_WINDOWS) {
      boolean isLink = kind(words) == Kinds.SYMLINK;
      Path real =
          isLink ? Host.parentOf(path).toRealPath().resolve(path.getFileName()) : path.toRealPath();
      identify(words, real);
    }
    return words;
  }

  /** An entry's own on Windows, where finding a real path takes a call for each of its names. */
  static long[] ofRealPath(Path real) throws IOException {
    long[] words = of(Files.readAttributes(real, BasicFileAttributes.class, Host.links(false)));
    identify(words, real);
    return words;
  }

  private static void identify(long[] words, Path real) {
    words[Words.DEVICE] = hash(real.getRoot());
    words[Words.INODE] = hash(real);
  }

  /** The same, with {@code ENOTDIR} told from {@code ENOENT}. */
  static long[] exactly(Path path, boolean follow) throws IOException {
    try {
      return of(path, follow);
    } catch (IOException failure) {
      throw Errors.refined(failure, path);
    }
  }

  /** Null if it is absent. */
  static long[] orNull(Path path, boolean follow) throws IOException {
    try {
      return of(path, follow);
    } catch (IOException failure) {
      if (Errors.isAbsence(failure)) {
        return null;
      }
      throw failure;
    }
  }

  private static long[] unix(Map<String, Object> found) {
    long[] words =
        times(
            (FileTime) found.get("lastModifiedTime"),
            (FileTime) found.get("ctime"),
            (FileTime) found.get("lastAccessTime"));
    words[Words.DEVICE] = (Long) found.get("dev");
    words[Words.INODE] = (Long) found.get("ino");
    words[Words.SIZE] = (Long) found.get("size");
    words[Words.MODE_AND_LINKS] =
        Words.pair((Integer) found.get("mode"), (Integer) found.get("nlink"));
    words[Words.USER_AND_GROUP] =
        Words.pair((Integer) found.get("uid"), (Integer) found.get("gid"));
    return words;
  }

  /**
   * The type, size, device, inode, and times of modification and access. The rest are stand-ins for
   * a system that has no such attributes.
   */
  static long[] of(BasicFileAttributes found) {
    long[] words =
        times(found.lastModifiedTime(), found.lastModifiedTime(), found.lastAccessTime());
    boolean isReadOnly =
        found instanceof DosFileAttributes dos && dos.isReadOnly() && !found.isDirectory();
    // Where a security manager hides the mode, a copy must not get a wider one.
    int mode = Host.HAS_MODES ? 0700 : isReadOnly ? 0555 : 0755;
    readKey(found, words);
    words[Words.SIZE] = found.size();
    words[Words.MODE_AND_LINKS] = Words.pair(kind(found) << 12 | mode, 1);
    return words;
  }

  /** Fills in the device and the inode. The JDK's key on Unix prints as "(dev=fe01,ino=42)". */
  private static boolean readKey(BasicFileAttributes found, long[] words) {
    String key = String.valueOf(found.fileKey());
    int comma = key.indexOf(",ino=");
    if (!key.startsWith("(dev=") || comma < 0) {
      return false;
    }
    words[Words.DEVICE] = Long.parseUnsignedLong(key, "(dev=".length(), comma, 16);
    words[Words.INODE] = Long.parseLong(key, comma + ",ino=".length(), key.length() - 1, 10);
    return true;
  }

  /** Also true if {@code found} has no inode number to tell by. */
  static boolean sameInode(long[] words, BasicFileAttributes found) {
    long[] key = new long[Words.INODE + 1];
    return !readKey(found, key) || sameInode(words, key);
  }

  /** A junction counts as a link. {@link Kinds#UNKNOWN} for pipes, sockets and devices. */
  static int kind(BasicFileAttributes found) {
    if (found.isSymbolicLink() || found.isDirectory() && found.isOther()) {
      return Kinds.SYMLINK;
    }
    return found.isDirectory()
        ? Kinds.DIRECTORY
        : found.isRegularFile() ? Kinds.FILE : Kinds.UNKNOWN;
  }

  static int kind(Path path, boolean follow) throws IOException {
    return kind(Files.readAttributes(path, BasicFileAttributes.class, Host.links(follow)));
  }

  static int kind(long[] words) {
    return Words.kind(words[Words.MODE_AND_LINKS]);
  }

  static int mode(long[] words) {
    return Words.mode(words[Words.MODE_AND_LINKS]);
  }

  static int user(long[] words) {
    return (int) words[Words.USER_AND_GROUP];
  }

  static int group(long[] words) {
    return (int) (words[Words.USER_AND_GROUP] >>> 32);
  }

  static Timespec modified(long[] words) {
    return new Timespec(words[Words.MODIFIED], (int) words[Words.MODIFIED_AND_CHANGED_NANOS]);
  }

  static Timespec accessed(long[] words) {
    return new Timespec(words[Words.ACCESSED], (int) words[Words.ACCESSED_NANOS_AND_ERRNO]);
  }

  static boolean sameInode(long[] first, long[] second) {
    return first[Words.DEVICE] == second[Words.DEVICE] && first[Words.INODE] == second[Words.INODE];
  }

  /** Whether the two agree in all but the inode and the time of access. */
  static boolean isUnchanged(long[] first, long[] later) {
    return IntStream.of(
            Words.SIZE,
            Words.MODE_AND_LINKS,
            Words.USER_AND_GROUP,
            Words.MODIFIED,
            Words.CHANGED,
            Words.MODIFIED_AND_CHANGED_NANOS)
        .allMatch(word -> first[word] == later[word]);
  }

  /** For two that were just read. Inode numbers alone can repeat. */
  static boolean isSameFile(long[] first, long[] second) {
    return sameInode(first, second) && isUnchanged(first, second);
  }

  /** Runs a change that the caller may lack the right to, or the file system the means. */
  static void tolerating(Contents.Tick change) throws IOException {
    try {
      change.run();
    } catch (IOException failure) {
      if (!Errors.isRefusal(failure)) {
        throw failure;
      }
    }
  }

  private static long[] times(FileTime modifiedTime, FileTime changedTime, FileTime accessedTime) {
    Timespec modified = Timespec.of(modifiedTime);
    Timespec changed = Timespec.of(changedTime);
    Timespec accessed = Timespec.of(accessedTime);
    long[] words = new long[Words.COUNT];
    words[Words.MODIFIED] = modified.seconds();
    words[Words.CHANGED] = changed.seconds();
    words[Words.ACCESSED] = accessed.seconds();
    words[Words.MODIFIED_AND_CHANGED_NANOS] = Words.pair(modified.nanos(), changed.nanos());
    words[Words.ACCESSED_NANOS_AND_ERRNO] = Words.pair(accessed.nanos(), 0);
    return words;
  }

  /** FNV-1a. */
  private static long hash(Path path) {
    long hash = 0xCBF29CE484222325L;
    for (char unit : String.valueOf(path).toCharArray()) {
      hash = (hash ^ unit) * 0x100000001B3L;
    }
    return hash;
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
  static void chmod(Path path, int mode) throws IOException {
    if (Host.HAS_MODES) {
      Files.setAttribute(path, "unix:mode", mode);
    } else if (kind(path, true) != Kinds.DIRECTORY) {
      Files.setAttribute(path, "dos:readonly", (mode & 0200) == 0);
    }
  }

  /** -1 leaves one as it is. */
  static void chown(Path path, int user, int group, boolean follow) throws IOException {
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

  static void setTimes(Path path, Timespec modified, Timespec accessed, boolean follow)
      throws IOException {
    long[] now = of(path, follow);
    Timespec[] times = {modified, accessed};
    if (modified.nanos() == Timespec.UNCHANGED && accessed.nanos() == Timespec.UNCHANGED) {
      return;
    } else if (kind(now) != Kinds.FILE
        && kind(now) != Kinds.DIRECTORY
        && kind(now) != Kinds.SYMLINK) {
      throw Errors.unsupported("set the times of a pipe or a device without opening it");
    }
    // The JDK sets both. It would turn one that is out of its range into another time.
    for (int i = 0; i < times.length && !Host.IS_WINDOWS; i++) {
      Timespec time =
          times[i].nanos() != Timespec.UNCHANGED
              ? times[i]
              : i == 0 ? modified(now) : accessed(now);
      if (time.seconds() < 0 && time.nanos() > 0 || Math.abs(time.seconds() / 1e9) > 9.2) {
        throw Errors.unsupported("set this time exactly");
      }
    }
    Files.getFileAttributeView(path, BasicFileAttributeView.class, Host.links(follow))
        .setTimes(modified.toFileTime(), accessed.toFileTime(), null);
  }
}
