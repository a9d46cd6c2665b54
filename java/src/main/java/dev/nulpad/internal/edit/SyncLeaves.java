package dev.nulpad.internal.edit;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.EPERM;

import dev.nulpad.internal.error.SystemFailure;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.OpenFlags;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/**
 * The entries of a sync that are not directories: how each is made, and which old one is kept.
 *
 * @param fileMode what a new file is expected to get
 */
record SyncLeaves(Edit edit, LayoutTree layout, LayoutSurvey survey, int fileMode) {
  private static final CopyFlags COPYING =
      new CopyFlags(CopyFlags.KEEP_MODES | CopyFlags.PLAIN_MODES);
  private static final int PIECE = 64 * 1024;

  void make(int node, TreeRun.Cursor at, String name) throws IOException {
    Directory directory = at.target();
    switch (layout.kind(node)) {
      case LayoutTree.SYMLINK -> directory.symlink(layout.argument(node), name);
      case LayoutTree.HARD_LINK -> directory.link(layout.argument(node), name);
      case LayoutTree.FILE -> directory.write(name, layout.contents(node));
      default ->
          directory.copy(
              null, layout.argument(node), FileKinds.FILE, name, COPYING, at.checkCancelled);
    }
  }

  /** Whether the entry that has the node's name is right already. */
  boolean isRight(int node, TreeRun.Cursor at, String name) throws IOException {
    try {
      return switch (layout.kind(node)) {
        case LayoutTree.SYMLINK -> at.target().isLinkTo(name, layout.argument(node));
        case LayoutTree.HARD_LINK -> isHardLink(node, at.target(), name);
        case LayoutTree.FILE -> hasContents(node, at, name, fileMode);
        default -> isCopyOf(layout.argument(node), at, name);
      };
    } catch (IOException failure) {
      // The entry is made again. If the failure lasts, that reports it.
      if (edit.is(failure, ENOENT, EINVAL, EACCES, ELOOP)) {
        return false;
      }
      throw failure;
    }
  }

  /** A default ACL gives new files another mode than the umask does, which only a new one shows. */
  boolean isLike(int node, TreeRun.Cursor at, String name, String successor) throws IOException {
    Attributes made = layout.kind(node) == LayoutTree.FILE ? at.target().stat(successor) : null;
    return made != null
        && made.mode() != fileMode
        && new SyncLeaves(edit, layout, survey, made.mode()).isRight(node, at, name);
  }

  private boolean isHardLink(int node, Directory directory, String name) throws IOException {
    Attributes found = directory.stat(name);
    Attributes surveyed = survey.sourceOf(node);
    String source = layout.argument(node);
    // Another link that was made since has changed the source's attributes.
    return found != null
        && (surveyed != null
                && surveyed.isFile()
                && directory.isSameFile(name, found, source, surveyed)
            || directory.isSameFile(name, found, source, edit.paths().stat(source, false, false)));
  }

  private boolean hasContents(int node, TreeRun.Cursor at, String name, int mode)
      throws IOException {
    byte[] contents = layout.contents(node);
    return isOwnFile(at.target().stat(name), contents.length, mode)
        && (contents.length == 0
            || holds(new ByteArrayInputStream(contents), contents.length, at, name));
  }

  /** Contents are compared, because any program can set a file's times. */
  private boolean isCopyOf(String source, TreeRun.Cursor at, String name) throws IOException {
    Attributes original = edit.paths().stat(source, true, false);
    if (!original.isFile()
        || !isOwnFile(at.target().stat(name), original.size(), original.mode() & 0777)) {
      return false;
    }
    try (InputStream wanted = at.target().readSource(source)) {
      return holds(wanted, original.size(), at, name);
    }
  }

  /** A second hard link could be in a build cache, which a later write would then corrupt. */
  private static boolean isOwnFile(Attributes found, long size, int mode) {
    return found != null
        && found.isFile()
        && found.linkCount() == 1
        && found.size() == size
        && found.mode() == mode;
  }

  /** {@code size} is only a guess. */
  private static boolean holds(InputStream wanted, long size, TreeRun.Cursor at, String name)
      throws IOException {
    byte[] ours = new byte[(int) Math.min(size + 1, PIECE)];
    byte[] theirs = new byte[ours.length];
    try (InputStream found = at.target().read(name)) {
      for (; ; at.checkCancelled.run()) {
        int count = fill(ours, wanted, size);
        boolean isEqual = Arrays.equals(ours, 0, count, theirs, 0, fill(theirs, found, size));
        if (!isEqual || count < ours.length) {
          return isEqual;
        }
      }
    }
  }

  /** A first read that gives just the expected size is the end, which saves another. */
  private static int fill(byte[] piece, InputStream in, long size) throws IOException {
    int count = Math.max(in.read(piece), 0);
    return count == size ? count : count + in.readNBytes(piece, count, piece.length - count);
  }

  /** The error that using a node's source gives, or null if it has none or it can be used. */
  IOException faultOfSource(int node) {
    boolean isCopied = layout.kind(node) == LayoutTree.COPY;
    if (!isCopied && layout.kind(node) != LayoutTree.HARD_LINK) {
      return null;
    }
    try {
      Attributes found = edit.paths().stat(layout.argument(node), isCopied, false);
      if (!isCopied) {
        return found.isDirectory() ? new SystemFailure(EPERM) : null;
      } else if (!found.isFile()) {
        return new SystemFailure(found.isDirectory() ? EISDIR : EINVAL);
      }
      edit.paths().open(layout.argument(node), OpenFlags.READ).close();
      return null;
    } catch (IOException failure) {
      return failure;
    }
  }
}
