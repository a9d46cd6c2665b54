package dev.nulpad.internal.jni;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.error.SystemFailure;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.DirectoryReader;
import dev.nulpad.internal.spi.Listing;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;
import java.io.InputStream;

/** An open directory of a tree that is being scanned. */
final class JniDirectoryReader implements DirectoryReader {
  static final boolean IS_MAC = System.getProperty("os.name").startsWith("Mac");

  private final Codec codec;

  /** Set after this object is made, so that running out of heap cannot leak the descriptor. */
  private JniDirectory dir;

  private boolean isReadable = true;

  private JniDirectoryReader(Codec codec) {
    this.codec = codec;
  }

  static DirectoryReader open(Codec codec, String path) throws IOException {
    JniDirectoryReader opened = new JniDirectoryReader(codec);
    try {
      return opened.of(JniDirectory.open(codec, path, true));
    } catch (IOException failure) {
      return opened.unreadable(failure).of(JniDirectory.open(codec, path, false));
    }
  }

  private JniDirectoryReader of(Directory opened) {
    dir = (JniDirectory) opened;
    return this;
  }

  private JniDirectoryReader unreadable(IOException failure) throws IOException {
    if (!Failures.errnos().is(failure, EACCES)) {
      throw failure;
    }
    isReadable = false;
    return this;
  }

  @Override
  public DirectoryReader enter(
      Listing entries, int index, boolean follow, boolean isLink, boolean mayBeUnreadable)
      throws IOException {
    String name = entries.name(index);
    try {
      return child(name, follow);
    } catch (IOException failure) {
      if (!mayBeUnreadable) {
        throw failure;
      }
      try (DirectoryReader searched =
          new JniDirectoryReader(codec).unreadable(failure).of(dir.searched(name))) {
        // That call follows a link that was put there meanwhile.
        if (!follow && !searched.identity().hasInodeOf(stat(entries, index, true))) {
          throw new SystemFailure(ENOTDIR);
        }
        return searched.hold();
      }
    }
  }

  @Override
  public Listing list() throws IOException {
    return readable().listMore(Integer.MAX_VALUE);
  }

  /** On macOS the C library reads ahead, so a listing cannot be taken up again. */
  @Override
  public Listing listMore(int fewest) throws IOException {
    return IS_MAC ? null : readable().listMore(fewest);
  }

  private JniDirectory readable() throws IOException {
    if (!isReadable) {
      throw new SystemFailure(EACCES);
    }
    return dir;
  }

  @Override
  public Attributes stat(Listing entries, int index, boolean current) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      return stat(workspace, Operands.of(workspace, entries, index), false);
    }
  }

  @Override
  public Attributes statTarget(Listing entries, int index) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      return stat(workspace, Operands.of(workspace, entries, index), true);
    }
  }

  @Override
  public int kind(String path, boolean follow) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      return stat(workspace, Operands.of(workspace, path, codec), follow).kind();
    }
  }

  private Attributes stat(Workspace workspace, long path, boolean follow) throws IOException {
    JniDirectory.check(
        Native.stat(dir.descriptor(), path, follow, Operands.attributesAddress(workspace)));
    return Operands.attributes(workspace);
  }

  @Override
  public InputStream read(String name) throws IOException {
    return dir.read(name);
  }

  @Override
  public DirectoryReader hold() {
    JniDirectoryReader other = new JniDirectoryReader(codec);
    other.isReadable = isReadable;
    return other.of(dir.hold());
  }

  @Override
  public DirectoryReader child(String name, boolean follow) throws IOException {
    return new JniDirectoryReader(codec).of(dir.child(name, follow));
  }

  @Override
  public DirectoryReader parent() throws IOException {
    return child("..", false);
  }

  @Override
  public Attributes identity() throws IOException {
    return dir.identity();
  }

  @Override
  public boolean isAtPath() {
    return false;
  }

  @Override
  public void close() {
    dir.close();
  }
}
