package dev.nulpad.internal.jni;

import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.spi.Siblings;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Refusal;
import java.io.IOException;

/** Calls from an open parent, which spare the kernel its path. */
final class JniSiblings implements Siblings {
  private static final int PATH_MAX = JniDirectoryReader.IS_MAC ? 1024 : 4096;

  private final Codec codec;

  /** The parent, and the length of its path. If it is not open, the calls take whole paths. */
  private int dir = Protocol.CWD;

  private int parentLength;

  private JniSiblings(Codec codec) {
    this.codec = codec;
  }

  static Siblings of(Codec codec, String parent) {
    JniSiblings siblings = new JniSiblings(codec);
    if (!parent.isEmpty()) {
      try (Workspace workspace = WorkspacePool.take()) {
        long opened = Native.openDirectory(Protocol.CWD, Operands.of(workspace, parent, codec));
        siblings.dir = opened < 0 ? Protocol.CWD : (int) opened;
        siblings.parentLength = opened < 0 ? 0 : parent.length();
      }
    }
    return siblings;
  }

  /** Such a path must fail as in a single call, and its parts might not. */
  static boolean isTooLong(String path, Codec codec) {
    try {
      return path.length() >= PATH_MAX
          || 3 * path.length() >= PATH_MAX && codec.measure(path) >= PATH_MAX;
    } catch (Refusal refusal) {
      throw refusal.asInvalidPath();
    }
  }

  @Override
  public void stat(String path, boolean follow, AttributeTable table, int row) {
    try (Workspace workspace = WorkspacePool.take()) {
      long status = 0;
      Attributes found = null;
      if (dir != Protocol.CWD && !isTooLong(path, codec)) {
        long name = Operands.of(workspace, path.substring(parentLength), codec);
        status = Native.stat(dir, name, false, Operands.attributesAddress(workspace));
        found = status < 0 ? null : Operands.attributes(workspace);
      }
      // The kernel's limit on links counts those in the parent's path too. And on NFS the open
      // parent may be stale while the path itself is fine.
      if (found != null ? follow && found.isSymlink() : status == 0 || isStale(status)) {
        long whole = Operands.of(workspace, path, codec);
        status = Native.stat(Protocol.CWD, whole, follow, Operands.attributesAddress(workspace));
        found = status < 0 ? null : Operands.attributes(workspace);
      }
      if (found != null) {
        table.put(row, found);
      } else if (status > Protocol.OUT_OF_MEMORY) {
        table.putErrno(row, (int) -status);
      } else {
        // Each of the other statuses is thrown as an unchecked exception.
        throw new IllegalStateException(Failures.of(status, ErrorContext.FILE, path, null));
      }
    }
  }

  private static boolean isStale(long status) {
    return status > Protocol.OUT_OF_MEMORY
        && Failures.errnos().error((int) -status) == SystemError.ESTALE;
  }

  @Override
  public void symlink(String target, String link) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      long name = Operands.of(workspace, link.substring(parentLength), codec);
      JniDirectory.check(Native.symlink(dir, name, Operands.of(workspace, target, codec)));
    }
  }

  @Override
  public void close() {
    if (dir != Protocol.CWD) {
      Native.close(dir);
    }
  }
}
