package example;

import com.google.devtools.build.lib.vfs.DigestHashFunction;
import com.google.devtools.build.lib.vfs.Dirent;
import com.google.devtools.build.lib.vfs.FileAccessException;
import com.google.devtools.build.lib.vfs.FileStatus;
import com.google.devtools.build.lib.vfs.FileSymlinkLoopException;
import com.google.devtools.build.lib.vfs.FileSystem;
import com.google.devtools.build.lib.vfs.PathFragment;
import com.google.devtools.build.lib.vfs.SymlinkTargetType;
import dev.nulpad.DirEntry;
import dev.nulpad.Errno;
import dev.nulpad.NativeFiles;
import dev.nulpad.Stat;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystemException;
import java.nio.file.NotLinkException;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Bazel 9's file system on nulpad. Bazel keeps a name's bytes one to a character. */
public final class NulpadFileSystem extends FileSystem {
  private static final NativeFiles FILES = NativeFiles.latin1();

  public NulpadFileSystem(DigestHashFunction digests) {
    super(digests);
  }

  private interface Query<T> {
    T ask(String path) throws IOException;
  }

  private interface Change {
    void make(String path) throws IOException;
  }

  private static <T> T ask(PathFragment path, Query<T> query) throws IOException {
    try {
      return query.ask(path.getPathString());
    } catch (IOException failure) {
      Errno errno = Errno.of(failure);
      String file =
          failure instanceof FileSystemException named ? named.getFile() : path.toString();
      String message = file + " (" + errno.reason() + ")";
      throw switch (errno) {
        case ENOENT -> new FileNotFoundException(message);
        case EACCES -> new FileAccessException(message);
        case ELOOP -> new FileSymlinkLoopException(path);
        case UNKNOWN -> failure;
        default -> new IOException(message, failure);
      };
    }
  }

  private static void change(PathFragment path, Change change) throws IOException {
    ask(
        path,
        name -> {
          change.make(name);
          return null;
        });
  }

  private record Status(Stat stat) implements FileStatus {
    @Override
    public boolean isFile() {
      return !isDirectory() && !isSymbolicLink();
    }

    @Override
    public boolean isDirectory() {
      return stat.isDirectory();
    }

    @Override
    public boolean isSymbolicLink() {
      return stat.isSymbolicLink();
    }

    @Override
    public boolean isSpecialFile() {
      return stat.isOther();
    }

    @Override
    public long getSize() {
      return stat.size();
    }

    @Override
    public long getLastModifiedTime() {
      return stat.lastModifiedTime().toMillis();
    }

    @Override
    public long getLastChangeTime() {
      return stat.changeTime().toMillis();
    }

    @Override
    public long getNodeId() {
      return stat.inode();
    }

    @Override
    public int getPermissions() {
      return stat.mode() & 0777;
    }
  }

  @Override
  public FileStatus stat(PathFragment path, boolean follow) throws IOException {
    return new Status(ask(path, follow ? FILES::stat : FILES::lstat));
  }

  @Override
  public FileStatus statIfFound(PathFragment path, boolean follow) throws IOException {
    Stat stat = ask(path, follow ? FILES::statOrNull : FILES::lstatOrNull);
    return stat == null ? null : new Status(stat);
  }

  @Override
  public boolean exists(PathFragment path, boolean follow) {
    return statNullable(path, follow) != null;
  }

  @Override
  public long getFileSize(PathFragment path, boolean follow) throws IOException {
    return stat(path, follow).getSize();
  }

  @Override
  public long getLastModifiedTime(PathFragment path, boolean follow) throws IOException {
    return stat(path, follow).getLastModifiedTime();
  }

  @Override
  public void setLastModifiedTime(PathFragment path, long millis) throws IOException {
    change(
        path,
        millis == -1
            ? FILES::setTimesToNow
            : name -> FILES.setTimes(name, FileTime.fromMillis(millis), null));
  }

  @Override
  public Collection<String> getDirectoryEntries(PathFragment path) throws IOException {
    return ask(path, FILES::readdir).stream().map(DirEntry::name).toList();
  }

  @Override
  public Collection<Dirent> readdir(PathFragment path, boolean follow) throws IOException {
    List<Dirent> entries = new ArrayList<>();
    for (DirEntry entry : ask(path, FILES::readdir)) {
      Dirent.Type type =
          switch (entry.type()) {
            case FILE -> Dirent.Type.FILE;
            case DIRECTORY -> Dirent.Type.DIRECTORY;
            case SYMLINK ->
                follow
                    ? direntFromStat(statNullable(path.getChild(entry.name()), true))
                    : Dirent.Type.SYMLINK;
            default -> Dirent.Type.UNKNOWN;
          };
      entries.add(new Dirent(entry.name(), type));
    }
    return entries;
  }

  @Override
  public boolean createDirectory(PathFragment path) throws IOException {
    boolean isNew = ask(path, name -> FILES.mkdir(name, 0777));
    if (!isNew && !isDirectory(path, false)) {
      throw new IOException(path + " (File exists)");
    }
    return isNew;
  }

  @Override
  public void createDirectoryAndParents(PathFragment path) throws IOException {
    change(path, name -> FILES.mkdirs(name, 0777));
  }

  @Override
  public boolean delete(PathFragment path) throws IOException {
    return ask(path, FILES::remove);
  }

  @Override
  public void deleteTreesBelow(PathFragment path) throws IOException {
    if (isDirectory(path, false)) {
      change(path, FILES::deleteTreesBelow);
    }
  }

  @Override
  public void renameTo(PathFragment from, PathFragment to) throws IOException {
    change(from, name -> FILES.rename(name, to.getPathString()));
  }

  @Override
  public void createSymbolicLink(PathFragment link, PathFragment target, SymlinkTargetType type)
      throws IOException {
    change(link, name -> FILES.symlink(target.getSafePathString(), name));
  }

  @Override
  public PathFragment readSymbolicLink(PathFragment path) throws IOException {
    try {
      return PathFragment.create(ask(path, FILES::readlink));
    } catch (IOException failure) {
      throw failure.getCause() instanceof NotLinkException
          ? new NotASymlinkException(path)
          : failure;
    }
  }

  @Override
  public void createFSDependentHardLink(PathFragment link, PathFragment existing)
      throws IOException {
    change(link, name -> FILES.link(existing.getPathString(), name));
  }

  @Override
  public InputStream getInputStream(PathFragment path) throws IOException {
    return ask(path, FILES::newInputStream);
  }

  @Override
  public OutputStream getOutputStream(PathFragment path, boolean append, boolean internal)
      throws IOException {
    return ask(
        path,
        name ->
            FILES.newOutputStream(
                name,
                StandardOpenOption.CREATE,
                append ? StandardOpenOption.APPEND : StandardOpenOption.TRUNCATE_EXISTING));
  }

  @Override
  public SeekableByteChannel createReadWriteByteChannel(PathFragment path) throws IOException {
    return ask(
        path,
        name ->
            FILES.newByteChannel(
                name,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.CREATE,
                StandardOpenOption.TRUNCATE_EXISTING));
  }

  @Override
  public void chmod(PathFragment path, int mode) throws IOException {
    change(path, name -> FILES.chmod(name, mode));
  }

  private static boolean has(PathFragment path, int bit) throws IOException {
    return (ask(path, FILES::stat).mode() & bit) != 0;
  }

  private void set(PathFragment path, int bits, boolean on) throws IOException {
    int mode = ask(path, FILES::stat).mode();
    chmod(path, on ? mode | bits : mode & ~bits);
  }

  @Override
  public boolean isReadable(PathFragment path) throws IOException {
    return has(path, 0400);
  }

  @Override
  public boolean isWritable(PathFragment path) throws IOException {
    return has(path, 0200);
  }

  @Override
  public boolean isExecutable(PathFragment path) throws IOException {
    return has(path, 0100);
  }

  @Override
  public void setReadable(PathFragment path, boolean on) throws IOException {
    set(path, 0400, on);
  }

  @Override
  public void setWritable(PathFragment path, boolean on) throws IOException {
    set(path, 0200, on);
  }

  @Override
  public void setExecutable(PathFragment path, boolean on) throws IOException {
    set(path, 0111, on);
  }

  @Override
  public boolean supportsModifications(PathFragment path) {
    return true;
  }

  @Override
  public boolean supportsSymbolicLinksNatively(PathFragment path) {
    return true;
  }

  @Override
  public boolean supportsHardLinksNatively(PathFragment path) {
    return true;
  }

  @Override
  public boolean mayBeCaseOrNormalizationInsensitive() {
    return System.getProperty("os.name").startsWith("Mac");
  }
}
