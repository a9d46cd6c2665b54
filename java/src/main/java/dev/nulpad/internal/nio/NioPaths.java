package dev.nulpad.internal.nio;

import static dev.nulpad.internal.error.ErrorContext.DIRECTORY;
import static dev.nulpad.internal.error.ErrorContext.FILE;
import static dev.nulpad.internal.error.ErrorContext.LINK;
import static dev.nulpad.internal.error.ErrorContext.RENAME;
import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.EPERM;
import static dev.nulpad.internal.error.SystemError.EROFS;
import static dev.nulpad.internal.error.SystemError.ETXTBSY;
import static dev.nulpad.internal.nio.sys.NameUse.LOOKS_UP;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_DIRECTORY;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_FILE;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_LINK;
import static dev.nulpad.internal.nio.sys.NameUse.REMOVES;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.Timespec;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Contents;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.NameUse;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PathResolver;
import dev.nulpad.internal.nio.sys.Xattrs;
import dev.nulpad.internal.nio.write.Replacement;
import dev.nulpad.internal.spi.OpenFile;
import dev.nulpad.internal.spi.OpenFlags;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.store.RecordView;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The calls on single paths, from the working directory. */
class NioPaths extends PathResolver implements PathOps {
  NioPaths(NameCodec codec) {
    super(codec);
  }

  @Override
  public Attributes stat(String path, boolean follow, boolean orNull) throws IOException {
    try {
      return call(
          FILE,
          path,
          LOOKS_UP,
          file -> orNull ? Metadata.orNull(file, follow) : Metadata.of(file, follow));
    } catch (FileSystemException failure) {
      if (orNull && Errors.isAbsence(failure)) {
        return null;
      }
      throw failure;
    }
  }

  @Override
  public Attributes stat(RecordView path, boolean follow, boolean orNull) throws IOException {
    return stat(text(path), follow, orNull);
  }

  @Override
  public boolean access(String path, int rights) throws IOException {
    List<AccessMode> modes = new ArrayList<>();
    for (AccessMode mode : AccessMode.values()) {
      if ((rights & 4 >> mode.ordinal()) != 0) {
        modes.add(mode);
      }
    }
    try {
      run(
          FILE,
          path,
          LOOKS_UP,
          file ->
              file.getFileSystem().provider().checkAccess(file, modes.toArray(new AccessMode[0])));
      return true;
    } catch (FileSystemException failure) {
      if (Errors.is(failure, ENOENT, ENOTDIR, EACCES, EPERM, EROFS, ETXTBSY)) {
        return false;
      }
      throw failure;
    }
  }

  @Override
  public String readlink(String path) throws IOException {
    return call(LINK, path, LOOKS_UP, link -> text(Calls.readlink(link)));
  }

  @Override
  public String readlink(RecordView path) throws IOException {
    return readlink(text(path));
  }

  @Override
  public <T> List<T> readdir(String path, EntryFactory<T> factory) throws IOException {
    return call(
        DIRECTORY,
        path,
        LOOKS_UP,
        directory -> {
          List<T> entries = new ArrayList<>();
          try (OpenDirectory open = OpenDirectory.open(directory)) {
            for (Path name : open.list()) {
              try {
                entries.add(factory.of(text(name), open.kind(name, false)));
              } catch (NoSuchFileException vanished) {
                // As if it had gone before the listing.
              } catch (AccessDeniedException unsearchable) {
                // java.nio does not pass on the type that the listing holds.
                entries.add(factory.of(text(name), FileKinds.UNKNOWN));
              }
            }
          }
          return entries;
        });
  }

  @Override
  public <T> List<T> readdir(RecordView path, EntryFactory<T> factory) throws IOException {
    return readdir(text(path), factory);
  }

  @Override
  public boolean mkdir(String path, int mode) throws IOException {
    return call(FILE, path, MAKES_DIRECTORY, directory -> Calls.mkdir(directory, mode));
  }

  @Override
  public void mkdirs(String path, int mode) throws IOException {
    run(FILE, path, MAKES_DIRECTORY, directory -> Calls.mkdirs(directory, mode));
  }

  @Override
  public void mkfifo(String path, int mode) throws IOException {
    run(
        FILE,
        path,
        MAKES_LINK,
        pipe -> {
          throw Errors.unsupported("make a named pipe");
        });
  }

  @Override
  public boolean remove(String path) throws IOException {
    try {
      run(FILE, path, REMOVES, file -> Calls.remove(file, FileKinds.UNKNOWN));
      return true;
    } catch (FileSystemException failure) {
      if (Errors.isAbsence(failure)) {
        return false;
      }
      throw failure;
    }
  }

  @Override
  public void unlink(String path) throws IOException {
    run(FILE, path, REMOVES, file -> Calls.remove(file, FileKinds.FILE));
  }

  @Override
  public void rmdir(String path) throws IOException {
    run(DIRECTORY, path, REMOVES, directory -> Calls.remove(directory, FileKinds.DIRECTORY));
  }

  @Override
  public void rename(String from, PathOps destination, String to, int how) throws IOException {
    run(
        RENAME,
        from,
        to,
        (first, second) -> {
          Path source = resolve(from, first, REMOVES);
          Path target = ((NioPaths) destination).resolve(to, second, REMOVES);
          if (Host.endsWithSlash(to) && Metadata.kind(source, false) != FileKinds.DIRECTORY) {
            throw Errors.of(ENOTDIR);
          }
          Calls.rename(source, target, how);
        });
  }

  @Override
  public void symlink(String target, String link) throws IOException {
    run(
        FILE,
        link,
        target,
        (name, parsed) -> Calls.symlink(resolve(link, name, MAKES_LINK), linkTarget(target)));
  }

  @Override
  public void link(String existing, String link) throws IOException {
    run(
        FILE,
        link,
        existing,
        (name, file) ->
            Calls.link(resolve(link, name, MAKES_LINK), resolve(existing, file, LOOKS_UP)));
  }

  @Override
  public void chmod(String path, int mode) throws IOException {
    run(FILE, path, LOOKS_UP, file -> Metadata.chmod(file, mode));
  }

  @Override
  public void chown(String path, int uid, int gid, boolean follow) throws IOException {
    run(FILE, path, LOOKS_UP, file -> Metadata.chown(file, uid, gid, follow));
  }

  @Override
  public void setTimes(String path, Timespec modified, Timespec accessed, boolean follow)
      throws IOException {
    run(FILE, path, LOOKS_UP, file -> Metadata.setTimes(file, modified, accessed, follow));
  }

  @Override
  public void truncate(String path, long size) throws IOException {
    run(FILE, path, LOOKS_UP, file -> Contents.truncate(file, size));
  }

  @Override
  public void fsync(String path) throws IOException {
    run(FILE, path, LOOKS_UP, Contents::fsync);
  }

  @Override
  public byte[] readAllBytes(String path) throws IOException {
    return call(FILE, path, LOOKS_UP, Contents::readAll);
  }

  @Override
  public byte[] readAllBytes(RecordView path) throws IOException {
    return readAllBytes(text(path));
  }

  @Override
  public void write(String path, byte[] bytes) throws IOException {
    run(FILE, path, MAKES_FILE, file -> Contents.write(file, bytes));
  }

  @Override
  public void replace(String path, byte[] bytes, int mode, Attributes model) throws IOException {
    run(FILE, path, LOOKS_UP, file -> Replacement.write(file, bytes, mode, model));
  }

  @Override
  public void copy(String from, String to) throws IOException {
    run(
        FILE,
        from,
        to,
        (source, target) ->
            Contents.copy(resolve(from, source, LOOKS_UP), resolve(to, target, MAKES_FILE)));
  }

  @Override
  public OpenFile open(String path, int flags) throws IOException {
    NameUse use = (flags & OpenFlags.CREATE) != 0 ? MAKES_FILE : LOOKS_UP;
    return call(FILE, path, use, file -> new NioFile(file, path, flags));
  }

  @Override
  public PathOps openDirectory(String path) throws IOException {
    return call(DIRECTORY, path, LOOKS_UP, directory -> new NioDirectory(codec, directory));
  }

  @Override
  public String realpath(String path) throws IOException {
    return call(FILE, path, LOOKS_UP, file -> text(Host.real(file)));
  }

  @Override
  public byte[] getxattr(String path, String name, boolean follow) throws IOException {
    byte[][] value = {null};
    xattr(path, name, follow, (xattrs, key) -> value[0] = xattrs.get(key));
    return value[0];
  }

  @Override
  public void setxattr(String path, String name, byte[] value, boolean follow) throws IOException {
    xattr(path, name, follow, (xattrs, key) -> xattrs.set(key, value));
  }

  @Override
  public List<String> listxattr(String path, boolean follow) throws IOException {
    return call(FILE, path, LOOKS_UP, file -> new Xattrs(file, follow).list(codec));
  }

  @Override
  public boolean removexattr(String path, String name, boolean follow) throws IOException {
    boolean[] wasThere = {false};
    xattr(path, name, follow, (xattrs, key) -> wasThere[0] = xattrs.remove(key));
    return wasThere[0];
  }

  private interface OnXattr {
    void run(Xattrs xattrs, String key) throws IOException;
  }

  private void xattr(String path, String name, boolean follow, OnXattr call) throws IOException {
    try {
      Path parsed = parse(path);
      String key = Xattrs.key(name, codec);
      call.run(new Xattrs(resolve(path, parsed, LOOKS_UP), follow), key);
    } catch (IOException failure) {
      throw Errors.forUser(failure, FILE, path, name);
    }
  }

  @Override
  public boolean isOpen() {
    return true;
  }

  @Override
  public void close() throws IOException {
    throw new IllegalStateException("The working directory is never closed");
  }
}
