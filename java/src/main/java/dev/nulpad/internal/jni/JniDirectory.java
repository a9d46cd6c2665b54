package dev.nulpad.internal.jni;

import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Timespec;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongBinaryOperator;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;

/** An open directory of a tree that is being changed: one native method for each call. */
final class JniDirectory implements Directory {
  private static final int NO_MOUNT = -1;

  /** Any call on it gives {@code EBADF}. */
  private static final int CLOSED = Integer.MAX_VALUE;

  /** The bit of {@link #learnt} that holds for the whole file system. */
  private static final int LACKS_REFLINKS = 1 << 9;

  private final NameCodec codec;
  private final Shared shared;
  private int descriptor = CLOSED;

  /** The mount that the work stays in. It is asked for when it is first needed. */
  private long mount = NO_MOUNT;

  /** What copies here have learnt, which saves the next one some system calls. */
  private int learnt;

  /** The directory made last, which treats new files as this one does. */
  private String lastMade;

  /** What the references to one descriptor have in common. */
  private static final class Shared {
    final AtomicInteger holders = new AtomicInteger(1);
    volatile boolean wasListed;
  }

  private JniDirectory(NameCodec codec, Shared shared) {
    this.codec = codec;
    this.shared = shared;
  }

  static Directory open(NameCodec codec, String path, boolean isRead) throws IOException {
    JniDirectory opened = new JniDirectory(codec, new Shared());
    opened.descriptor =
        (int)
            opened.call(
                path,
                name ->
                    isRead
                        ? Native.openToRead(Protocol.CWD, name, true, true)
                        : Native.openDirectory(Protocol.CWD, name));
    return opened;
  }

  private long call(String text, LongUnaryOperator call) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      return check(call.applyAsLong(Operands.of(workspace, text, codec)), text, null);
    }
  }

  private long call(String first, String second, LongBinaryOperator call) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      return check(
          call.applyAsLong(
              Operands.of(workspace, first, codec), Operands.of(workspace, second, codec)),
          first,
          second);
    }
  }

  private static long check(long status) throws IOException {
    return check(status, null, null);
  }

  private static long check(long status, String first, String second) throws IOException {
    if (status < 0 && status > Protocol.OUT_OF_MEMORY) {
      throw Failures.errnos().failure((int) -status);
    }
    return Failures.check(status, ErrorContext.FILE, first, second);
  }

  /** The object comes first, so that running out of heap cannot leak the descriptor. */
  private JniDirectory below(String name, LongUnaryOperator open) throws IOException {
    JniDirectory opened = new JniDirectory(codec, new Shared());
    opened.mount = mount;
    opened.learnt = name.equals(lastMade) ? learnt : learnt & LACKS_REFLINKS;
    opened.descriptor = (int) call(name, open);
    return opened;
  }

  @Override
  public Directory hold() {
    JniDirectory other = new JniDirectory(codec, shared);
    other.descriptor = descriptor;
    other.mount = mount;
    other.learnt = learnt;
    shared.holders.incrementAndGet();
    return other;
  }

  @Override
  public void close() {
    int open = descriptor;
    descriptor = CLOSED;
    if (open != CLOSED && shared.holders.decrementAndGet() == 0) {
      // Nothing was written through it, so an error here says nothing.
      Native.close(open);
    }
  }

  @Override
  public Directory child(String name, boolean follow) throws IOException {
    return below(name, path -> Native.openToRead(descriptor, path, follow, true));
  }

  @Override
  public Directory parent() throws IOException {
    return child("..", false);
  }

  @Override
  public Directory enter(String name, boolean isTop) throws IOException {
    if (!isTop && mount == NO_MOUNT) {
      mount = check(Native.mountOf(descriptor));
    }
    JniDirectory entered =
        below(name, path -> Native.enter(descriptor, path, isTop ? NO_MOUNT : mount));
    entered.mount = isTop ? NO_MOUNT : mount;
    return entered;
  }

  @Override
  public Attributes identity() throws IOException {
    return attributes();
  }

  @Override
  public boolean isAtPath() {
    return false;
  }

  @Override
  public Attributes attributes() throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      check(Native.fstat(descriptor, Operands.attributesAddress(workspace)));
      return Operands.attributes(workspace);
    }
  }

  @Override
  public Attributes stat(String name) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      long status =
          Native.stat(
              descriptor,
              Operands.of(workspace, name, codec),
              false,
              Operands.attributesAddress(workspace));
      if (status == Protocol.NO_SUCH_FILE) {
        return null;
      }
      check(status, name, null);
      return Operands.attributes(workspace);
    }
  }

  @Override
  public Listing list() throws IOException {
    if (shared.wasListed) {
      check(Native.seek(descriptor, 0));
    }
    shared.wasListed = true;
    Object[] out = new Object[1];
    long count = check(Native.list(descriptor, out));
    return new JniListing((byte[]) out[0], (int) count, codec);
  }

  @Override
  public void chmod(int mode) throws IOException {
    check(Native.fchmod(descriptor, mode));
  }

  @Override
  public void flush() throws IOException {
    check(Native.sync(descriptor));
  }

  @Override
  public String readlink(String name) throws IOException {
    Object[] out = new Object[1];
    call(name, link -> Native.readlink(descriptor, link, out));
    return codec.decode((byte[]) out[0]);
  }

  @Override
  public boolean isLinkTo(String name, String target) throws IOException {
    return call(name, target, (link, text) -> Native.isLinkTo(descriptor, link, text)) != 0;
  }

  @Override
  public InputStream read(String name) throws IOException {
    return new Input().open(name, path -> Native.openToRead(descriptor, path, false, false));
  }

  @Override
  public InputStream readSource(String source) throws IOException {
    return new Input().open(source, path -> Native.openToRead(Protocol.CWD, path, true, false));
  }

  @Override
  public void setTimes(String name, Timespec modified, Timespec accessed) throws IOException {
    call(
        name,
        path ->
            Native.setTimes(
                descriptor,
                path,
                modified.seconds(),
                modified.nanos(),
                accessed.seconds(),
                accessed.nanos(),
                false));
  }

  @Override
  public void remove(String name, boolean asDirectory) throws IOException {
    call(
        name,
        path -> asDirectory ? Native.rmdir(descriptor, path) : Native.unlink(descriptor, path));
  }

  @Override
  public void rename(String from, String to, int how) throws IOException {
    call(from, to, (old, name) -> Native.rename(descriptor, old, descriptor, name, how));
  }

  @Override
  public void mkdir(String name) throws IOException {
    mkdirLike(null, name, 0777, new CopyFlags(0));
  }

  @Override
  public void mkdirLike(Directory original, String name, int mode, CopyFlags flags)
      throws IOException {
    call(name, path -> Native.mkdirOver(descriptor, path, mode, flags.bits()));
    lastMade = name;
  }

  @Override
  public void symlink(String target, String name) throws IOException {
    call(name, target, (link, text) -> Native.symlink(descriptor, link, text));
  }

  @Override
  public void link(String existing, String name) throws IOException {
    call(name, existing, (link, file) -> Native.link(descriptor, link, Protocol.CWD, file));
  }

  @Override
  public void write(String name, byte[] contents) throws IOException {
    call(name, path -> Native.create(descriptor, path, contents));
  }

  @Override
  public void copy(
      Directory source,
      String from,
      int kind,
      String name,
      CopyFlags flags,
      Runnable checkCancelled)
      throws IOException {
    int fromDir = source == null ? Protocol.CWD : ((JniDirectory) source).descriptor;
    LongPredicate monitor =
        done -> {
          checkCancelled.run();
          return true;
        };
    learnt =
        (int)
            call(
                from,
                name,
                (original, copy) ->
                    Native.copyLeaf(
                        fromDir, original, kind, descriptor, copy, flags.bits(), learnt, monitor));
  }

  @Override
  public void takeAttributes(Directory original, Timespec accessed, int oldMode)
      throws IOException {
    check(
        Native.copyAttributes(
            ((JniDirectory) original).descriptor,
            descriptor,
            accessed.seconds(),
            accessed.nanos()));
  }

  /** A file that one thread reads in pieces, and closes. */
  private final class Input extends InputStream {
    private int file = CLOSED;

    Input open(String name, LongUnaryOperator open) throws IOException {
      file = (int) call(name, open);
      return this;
    }

    @Override
    public int read(byte[] bytes, int start, int length) throws IOException {
      int count = (int) check(Native.read(file, bytes, start, length));
      return count == 0 && length > 0 ? -1 : count;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public void close() {
      if (file != CLOSED) {
        Native.close(file);
        file = CLOSED;
      }
    }
  }
}
