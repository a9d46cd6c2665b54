package dev.nulpad.internal.jni;

import static dev.nulpad.internal.error.ErrorContext.DIRECTORY;
import static dev.nulpad.internal.error.ErrorContext.FILE;
import static dev.nulpad.internal.error.ErrorContext.LINK;
import static dev.nulpad.internal.error.ErrorContext.RENAME;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Timespec;
import dev.nulpad.internal.spi.OpenFile;
import dev.nulpad.internal.spi.OpenFlags;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.store.RecordView;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;

/** The calls on single paths: one native method each. */
final class JniPaths extends PathInvoker implements PathOps {
  JniPaths(NameCodec codec, Descriptor anchor) {
    super(codec, anchor);
  }

  // The two forms of stat capture nothing, so that they allocate nothing even in the interpreter.

  @Override
  public Attributes stat(String path, boolean follow, boolean orNull) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      long status =
          stat(Operands.of(workspace, path, codec), follow, Operands.attributesAddress(workspace));
      if (status >= 0) {
        return Operands.attributes(workspace);
      } else if (orNull && Failures.isAbsence(status)) {
        return null;
      }
      throw Failures.of(status, FILE, path, null);
    }
  }

  @Override
  public Attributes stat(RecordView path, boolean follow, boolean orNull) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      long status = stat(Operands.of(path, codec), follow, Operands.attributesAddress(workspace));
      if (status >= 0) {
        return Operands.attributes(workspace);
      } else if (orNull && Failures.isAbsence(status)) {
        return null;
      }
      throw Failures.of(status, FILE, path.describe(codec), null);
    } finally {
      Reference.reachabilityFence(path);
    }
  }

  private long stat(long operand, boolean follow, long attributes) throws IOException {
    if (anchor == null) {
      return Native.stat(Protocol.CWD, operand, follow, attributes);
    }
    return anchor.use(
        follow
            ? (dir, path, out) -> Native.stat(dir, path, true, out)
            : (dir, path, out) -> Native.stat(dir, path, false, out),
        operand,
        attributes);
  }

  @Override
  public boolean access(String path, int rights) throws IOException {
    return call(FILE, path, (dir, name) -> Native.access(dir, name, rights)) != 0;
  }

  @Override
  public String readlink(String path) throws IOException {
    Object[] out = new Object[1];
    call(LINK, path, (dir, name) -> Native.readlink(dir, name, out));
    return codec.decode((byte[]) out[0]);
  }

  @Override
  public String readlink(RecordView path) throws IOException {
    Object[] out = new Object[1];
    call(LINK, path, (dir, name) -> Native.readlink(dir, name, out));
    return codec.decode((byte[]) out[0]);
  }

  @Override
  public <T> List<T> readdir(String path, EntryFactory<T> entries) throws IOException {
    Object[] out = new Object[1];
    long count = call(DIRECTORY, path, (dir, name) -> Native.readdir(dir, name, out));
    return parse((byte[]) out[0], (int) count, entries);
  }

  @Override
  public <T> List<T> readdir(RecordView path, EntryFactory<T> entries) throws IOException {
    Object[] out = new Object[1];
    long count = call(DIRECTORY, path, (dir, name) -> Native.readdir(dir, name, out));
    return parse((byte[]) out[0], (int) count, entries);
  }

  private <T> List<T> parse(byte[] records, int count, EntryFactory<T> factory) {
    JniListing listing = new JniListing(records, count, codec);
    List<T> entries = new ArrayList<>(count);
    for (int index = 0; index < count; index++) {
      entries.add(factory.of(listing.name(index), listing.kind(index)));
    }
    return entries;
  }

  @Override
  public boolean mkdir(String path, int mode) throws IOException {
    return call(FILE, path, (dir, name) -> Native.mkdir(dir, name, mode)) != 0;
  }

  @Override
  public void mkdirs(String path, int mode) throws IOException {
    call(FILE, path, (dir, name) -> Native.mkdirs(dir, name, mode));
  }

  @Override
  public void mkfifo(String path, int mode) throws IOException {
    call(FILE, path, (dir, name) -> Native.mkfifo(dir, name, mode));
  }

  @Override
  public boolean remove(String path) throws IOException {
    return call(FILE, path, Native::remove) != 0;
  }

  @Override
  public void unlink(String path) throws IOException {
    call(FILE, path, Native::unlink);
  }

  @Override
  public void rmdir(String path) throws IOException {
    call(DIRECTORY, path, Native::rmdir);
  }

  @Override
  public void rename(String from, PathOps destination, String to, int how) throws IOException {
    call(
        RENAME,
        from,
        to,
        (dir, first, second) ->
            ((JniPaths) destination)
                .fromAnchor(
                    (toDir, old, name) -> Native.rename(dir, old, toDir, name, how),
                    first,
                    second));
  }

  @Override
  public void symlink(String target, String link) throws IOException {
    call(FILE, link, target, Native::symlink);
  }

  @Override
  public void link(String existing, String link) throws IOException {
    call(FILE, link, existing, (dir, name, file) -> Native.link(dir, name, dir, file));
  }

  @Override
  public void chmod(String path, int mode) throws IOException {
    call(FILE, path, (dir, name) -> Native.chmod(dir, name, mode));
  }

  @Override
  public void chown(String path, int uid, int gid, boolean follow) throws IOException {
    call(FILE, path, (dir, name) -> Native.chown(dir, name, uid, gid, follow));
  }

  @Override
  public void setTimes(String path, Timespec modified, Timespec accessed, boolean follow)
      throws IOException {
    call(
        FILE,
        path,
        (dir, name) ->
            Native.setTimes(
                dir,
                name,
                modified.seconds(),
                modified.nanos(),
                accessed.seconds(),
                accessed.nanos(),
                follow));
  }

  @Override
  public void truncate(String path, long size) throws IOException {
    call(FILE, path, (dir, name) -> Native.truncate(dir, name, size));
  }

  @Override
  public void fsync(String path) throws IOException {
    call(FILE, path, Native::fsync);
  }

  @Override
  public byte[] readAllBytes(String path) throws IOException {
    try (WholeFile file = new WholeFile()) {
      call(FILE, path, file::open);
      return file.read(() -> path);
    }
  }

  @Override
  public byte[] readAllBytes(RecordView path) throws IOException {
    try (WholeFile file = new WholeFile()) {
      call(FILE, path, file::open);
      return file.read(() -> path.describe(codec));
    }
  }

  @Override
  public void write(String path, byte[] bytes) throws IOException {
    call(FILE, path, (dir, name) -> Native.writeFile(dir, name, bytes));
  }

  @Override
  public void replace(String path, byte[] bytes, int mode, Attributes model) throws IOException {
    int user = model == null ? 0 : model.user();
    int group = model == null ? 0 : model.group();
    call(
        FILE,
        path,
        (dir, name) -> Native.replaceFile(dir, name, bytes, mode, model != null, user, group));
  }

  @Override
  public void copy(String from, String to) throws IOException {
    call(FILE, from, to, Native::copy);
  }

  @Override
  public OpenFile open(String path, int flags) throws IOException {
    Descriptor descriptor = new Descriptor(path);
    OpenFile file = JniFile.on(descriptor);
    openInto(
        descriptor,
        FILE,
        (dir, name) -> {
          long status = descriptor.adopt(Native.open(dir, name, flags));
          // As in java.nio, the name goes at once, and the contents when the file is closed.
          return status >= 0 && (flags & OpenFlags.DELETE_ON_CLOSE) != 0
              ? Native.unlink(dir, name)
              : status;
        });
    return file;
  }

  @Override
  public PathOps openDirectory(String path) throws IOException {
    JniPaths opened = new JniPaths(codec, new Descriptor(path));
    openInto(
        opened.anchor,
        DIRECTORY,
        (dir, name) -> opened.anchor.adopt(Native.openDirectory(dir, name)));
    return opened;
  }

  /** Makes a call that fills {@code descriptor}, and closes that again if the call throws. */
  private void openInto(Descriptor descriptor, int errorContext, OnePath open) throws IOException {
    try {
      call(errorContext, descriptor.path(), open);
    } catch (IOException | RuntimeException | Error failure) {
      descriptor.close();
      throw failure;
    }
  }

  @Override
  public String realpath(String path) throws IOException {
    Object[] out = new Object[1];
    call(FILE, path, (dir, name) -> Native.realpath(name, out));
    return codec.decode((byte[]) out[0]);
  }

  @Override
  public byte[] getxattr(String path, String name, boolean follow) throws IOException {
    Object[] out = new Object[1];
    call(FILE, path, name, (dir, file, key) -> Native.getxattr(file, key, follow, out));
    return (byte[]) out[0];
  }

  @Override
  public void setxattr(String path, String name, byte[] value, boolean follow) throws IOException {
    call(FILE, path, name, (dir, file, key) -> Native.setxattr(file, key, value, follow));
  }

  @Override
  public List<String> listxattr(String path, boolean follow) throws IOException {
    Object[] out = new Object[1];
    call(FILE, path, (dir, name) -> Native.listxattr(name, follow, out));
    String terminated = codec.decode((byte[]) out[0]);
    return terminated.isEmpty() ? List.of() : List.of(terminated.split("\0"));
  }

  @Override
  public boolean removexattr(String path, String name, boolean follow) throws IOException {
    return call(FILE, path, name, (dir, file, key) -> Native.removexattr(file, key, follow)) != 0;
  }

  @Override
  public boolean isOpen() {
    return anchor.isOpen();
  }

  @Override
  public void close() throws IOException {
    anchor.close();
  }
}
