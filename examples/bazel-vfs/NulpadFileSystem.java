package example;

import com.google.devtools.build.lib.vfs.AbstractFileSystemWithCustomStat;
import com.google.devtools.build.lib.vfs.DigestHashFunction;
import com.google.devtools.build.lib.vfs.Dirent;
import com.google.devtools.build.lib.vfs.FileAccessException;
import com.google.devtools.build.lib.vfs.FileStatus;
import com.google.devtools.build.lib.vfs.Path;
import com.google.devtools.build.lib.vfs.PathFragment;
import dev.nulpad.DirEntry;
import dev.nulpad.Errno;
import dev.nulpad.NativeFiles;
import dev.nulpad.Stat;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.NotLinkException;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Bazel 4's file system on nulpad. Bazel keeps a name's bytes one to a character. */
public final class NulpadFileSystem extends AbstractFileSystemWithCustomStat {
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

  private static <T> T ask(Path path, Query<T> query) throws IOException {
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
        case UNKNOWN -> failure;
        default -> new IOException(message, failure);
      };
    }
  }

  private static void change(Path path, Change change) throws IOException {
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
  }

  @Override
  protected FileStatus stat(Path path, boolean follow) throws IOException {
    return new Status(ask(path, follow ? FILES::stat : FILES::lstat));
  }

  @Override
  protected FileStatus statIfFound(Path path, boolean follow) throws IOException {
    Stat stat = ask(path, follow ? FILES::statOrNull : FILES::lstatOrNull);
    return stat == null ? null : new Status(stat);
  }

  @Override
  protected boolean exists(Path path, boolean follow) {
    return statNullable(path, follow) != null;
  }

  @Override
  protected long getFileSize(Path path, boolean follow) throws IOException {
    return stat(path, follow).getSize();
  }

  @Override
  protected long getLastModifiedTime(Path path, boolean follow) throws IOException {
    return stat(path, follow).getLastModifiedTime();
  }

  @Override
  public void setLastModifiedTime(Path path, long millis) throws IOException {
    change(
        path,
        millis == -1
            ? FILES::setTimesToNow
            : name -> FILES.setTimes(name, FileTime.fromMillis(millis), null));
  }

  @Override
  protected Collection<String> getDirectoryEntries(Path path) throws IOException {
    return ask(path, FILES::readdir).stream().map(DirEntry::name).toList();
  }

  @Override
  protected Collection<Dirent> readdir(Path path, boolean follow) throws IOException {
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
  public boolean createDirectory(Path path) throws IOException {
    boolean isNew = ask(path, name -> FILES.mkdir(name, 0777));
    if (!isNew && !isDirectory(path, false)) {
      throw new IOException(path + " (File exists)");
    }
    return isNew;
  }

  @Override
  public void createDirectoryAndParents(Path path) throws IOException {
    change(path, name -> FILES.mkdirs(name, 0777));
  }

  @Override
  public boolean delete(Path path) throws IOException {
    return ask(path, FILES::remove);
  }

  @Override
  public void deleteTreesBelow(Path path) throws IOException {
    if (isDirectory(path, false)) {
      change(path, FILES::deleteTreesBelow);
    }
  }

  @Override
  public void renameTo(Path from, Path to) throws IOException {
    change(from, name -> FILES.rename(name, to.getPathString()));
  }

  @Override
  protected void createSymbolicLink(Path link, PathFragment target) throws IOException {
    change(link, name -> FILES.symlink(target.getSafePathString(), name));
  }

  @Override
  protected PathFragment readSymbolicLink(Path path) throws IOException {
    try {
      return PathFragment.create(ask(path, FILES::readlink));
    } catch (IOException failure) {
      throw failure.getCause() instanceof NotLinkException
          ? new NotASymlinkException(path)
          : failure;
    }
  }

  @Override
  protected void createFSDependentHardLink(Path link, Path existing) throws IOException {
    change(link, name -> FILES.link(existing.getPathString(), name));
  }

  @Override
  protected InputStream getInputStream(Path path) throws IOException {
    return ask(path, FILES::newInputStream);
  }

  @Override
  protected OutputStream getOutputStream(Path path, boolean append) throws IOException {
    return ask(
        path,
        name ->
            FILES.newOutputStream(
                name,
                StandardOpenOption.CREATE,
                append ? StandardOpenOption.APPEND : StandardOpenOption.TRUNCATE_EXISTING));
  }

  @Override
  protected void chmod(Path path, int mode) throws IOException {
    change(path, name -> FILES.chmod(name, mode));
  }

  private static boolean has(Path path, int bit) throws IOException {
    return (ask(path, FILES::stat).mode() & bit) != 0;
  }

  private void set(Path path, int bits, boolean on) throws IOException {
    int mode = ask(path, FILES::stat).mode();
    chmod(path, on ? mode | bits : mode & ~bits);
  }

  @Override
  protected boolean isReadable(Path path) throws IOException {
    return has(path, 0400);
  }

  @Override
  protected boolean isWritable(Path path) throws IOException {
    return has(path, 0200);
  }

  @Override
  protected boolean isExecutable(Path path) throws IOException {
    return has(path, 0100);
  }

  @Override
  protected void setReadable(Path path, boolean on) throws IOException {
    set(path, 0400, on);
  }

  @Override
  public void setWritable(Path path, boolean on) throws IOException {
    set(path, 0200, on);
  }

  @Override
  protected void setExecutable(Path path, boolean on) throws IOException {
    set(path, 0111, on);
  }

  @Override
  public boolean supportsModifications(Path path) {
    return true;
  }

  @Override
  public boolean supportsSymbolicLinksNatively(Path path) {
    return true;
  }

  @Override
  protected boolean supportsHardLinksNatively(Path path) {
    return true;
  }

  @Override
  public boolean isFilePathCaseSensitive() {
    return true;
  }
}
