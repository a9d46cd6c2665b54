package dev.nulpad.internal.nio.write;

import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Contents;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.Xattrs;
import dev.nulpad.internal.spi.OpenFlags;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclFileAttributeView;

/** Replaces a file by a rename. Nobody gets more access to the new file than to the old one. */
public final class AtomicWrite {
  private static final int MOST_LINKS = 40;

  private AtomicWrite() {}

  public static void replace(Path path, boolean endedInSlash, byte[] bytes) throws IOException {
    Attributes old = Metadata.orNull(path, false);
    int kind = old == null ? FileKinds.FILE : old.kind();
    if (kind != FileKinds.FILE && kind != FileKinds.SYMLINK) {
      throw Errors.of(kind == FileKinds.DIRECTORY ? EISDIR : EINVAL);
    } else if (endedInSlash) {
      // Throws ENOTDIR if a file is in the way.
      Metadata.of(path, false);
      throw Errors.of(ENOENT);
    }
    int mode = old == null ? 0666 : old.mode();
    if (kind == FileKinds.SYMLINK) {
      try {
        old = Metadata.of(path, true);
        boolean isPrivate = targetIsPrivate(path);
        boolean isFile = old.isFile();
        mode = old.mode() & (isPrivate ? Modes.OWNER_ONLY : isFile ? 0777 : 0666);
        old = isFile && !isPrivate ? old : null;
      } catch (IOException failure) {
        if (!Errors.leadsNowhere(failure) && !Errors.isRefusal(failure)) {
          throw failure;
        }
        old = null;
        mode = Errors.leadsNowhere(failure) ? 0666 : 0600;
      }
    }
    try (StagingDirectory staging = new StagingDirectory(Host.parentOf(path))) {
      Path temporary = staging.next();
      fill(temporary, bytes, old == null ? null : path, old, mode);
      Calls.rename(temporary, path);
    }
  }

  /** {@code model} and {@code old} are null if nothing is inherited. */
  private static void fill(Path temporary, byte[] bytes, Path model, Attributes old, int mode)
      throws IOException {
    // The group's bits are an ACL's mask, so without any of them an ACL grants nothing.
    boolean mayHaveAcl = model != null && Host.IS_LINUX && (mode & 070) != 0;
    int wanted = mayHaveAcl ? AclCopy.emptyFileLike(model, old, mode, temporary) : mode;
    if (mayHaveAcl && Files.exists(temporary)) {
      dropUserXattrs(temporary);
    }
    Contents.uninterrupted(
        () -> {
          int flags = OpenFlags.WRITE | OpenFlags.CREATE | OpenFlags.TRUNCATE;
          try (FileChannel channel = Contents.open(temporary, flags, wanted & 0777)) {
            Contents.writeAll(channel, bytes, bytes.length);
            if (model != null) {
              inherit(temporary, model, old, wanted);
            }
            channel.force(true);
          }
          return null;
        });
  }

  private static void dropUserXattrs(Path file) throws IOException {
    Metadata.tolerating(
        () -> {
          Xattrs xattrs = new Xattrs(file, false);
          for (String key : xattrs.keys()) {
            xattrs.remove(key);
          }
        });
  }

  private static void inherit(Path file, Path model, Attributes old, int mode) throws IOException {
    AclFileAttributeView acl = Files.getFileAttributeView(model, AclFileAttributeView.class);
    if (acl != null) {
      Files.getFileAttributeView(file, AclFileAttributeView.class).setAcl(acl.getAcl());
    }
    Attributes now = Metadata.giveAway(file, old);
    int wanted = now.hasOwnersOf(old) ? mode : mode & 0777;
    if (now.group() != old.group()) {
      wanted = Modes.forAnotherGroup(wanted);
    }
    try {
      Metadata.chmod(file, wanted);
    } catch (IOException failure) {
      if (!Errors.isRefusal(failure) || (now.mode() & ~wanted) != 0) {
        throw failure;
      }
    }
  }

  /**
   * Whether a link's target, or a link on the way to it, is protected by a directory that not
   * everyone may search, and that is not above the link too. For example, a 0644 file in a 0700
   * directory is private.
   */
  private static boolean targetIsPrivate(Path link) throws IOException {
    Path home = Host.real(Host.parentOf(link));
    Path next = link;
    for (int links = 0; links < MOST_LINKS; links++) {
      next = Host.real(Host.parentOf(next)).resolve(Files.readSymbolicLink(next));
      for (Path above = Host.real(Host.parentOf(next));
          above != null && !home.startsWith(above);
          above = above.getParent()) {
        if ((Metadata.of(above, true).mode() & 011) != 011) {
          return true;
        }
      }
      if (!Files.isSymbolicLink(next)) {
        return false;
      }
    }
    throw Errors.of(ELOOP);
  }
}
