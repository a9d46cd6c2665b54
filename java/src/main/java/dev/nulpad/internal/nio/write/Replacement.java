package dev.nulpad.internal.nio.write;

import dev.nulpad.internal.model.Attributes;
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
public final class Replacement {
  private Replacement() {}

  /** As {@code PathOps.replace}. */
  public static void write(Path path, byte[] bytes, int mode, Attributes old) throws IOException {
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
}
