package dev.nulpad.internal.nio.write;

import static dev.nulpad.internal.error.SystemError.EDQUOT;
import static dev.nulpad.internal.error.SystemError.EFBIG;
import static dev.nulpad.internal.error.SystemError.ENOSPC;

import dev.nulpad.internal.base.ProcFiles;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.nio.sys.Contents;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Metadata;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/**
 * Passes a file's POSIX ACL on to a new file. java.nio cannot tell whether a file has one, and even
 * mode 0644 may hide one that shuts a user out. Only {@code Files.copy} passes it on, together with
 * all of the contents.
 */
final class AclCopy {

  /** The file systems on which only the kernel's build and "noacl" decide whether ACLs work. */
  private static final List<String> LOCAL_TYPES = List.of("tmpfs", "ext4", "xfs", "btrfs");

  /** A scratch directory may be in memory. */
  private static final long LARGEST_SCRATCH_FILE = 64 << 20;

  private AclCopy() {}

  /**
   * Tries to make {@code to} an empty file with the ACL of {@code model}, whose attributes are
   * {@code attributes}. Returns as much of {@code mode} as {@code to} may then have without anyone
   * gaining access. If the ACL cannot be passed on, that is the owner's part, and no file is made.
   */
  static int emptyFileLike(Path model, Attributes attributes, int mode, Path to)
      throws IOException {
    if (!Files.isReadable(model)) {
      return mode & Modes.OWNER_ONLY;
    }
    try {
      copyAndEmpty(model, mode, to);
      return mode;
    } catch (IOException failure) {
      if (!Errors.is(failure, ENOSPC, EDQUOT, EFBIG)) {
        throw failure;
      }
    }
    Files.deleteIfExists(to);
    if (!copyThroughScratch(model, attributes, mode, to)) {
      return mode & Modes.OWNER_ONLY;
    }
    // The file may have inherited the scratch directory's default ACL, whose entries can grant as
    // much as the group's bits do.
    return Modes.withGroupLikeOthers(mode) == mode ? mode : Modes.forAnotherGroup(mode);
  }

  private static void copyAndEmpty(Path from, int mode, Path to) throws IOException {
    Files.copy(from, to, StandardCopyOption.COPY_ATTRIBUTES);
    if ((mode & 0600) != 0600) {
      Metadata.chmod(to, mode | 0600);
    }
    Contents.write(to, new byte[0]);
  }

  /**
   * For a file system without room for a second copy: empties the copy on another one, and copies
   * that back. {@code Files.copy} drops an ACL silently where it cannot be set, so the other file
   * system must be of the same type.
   */
  private static boolean copyThroughScratch(Path model, Attributes attributes, int mode, Path to)
      throws IOException {
    String type = attributes.size() > LARGEST_SCRATCH_FILE ? null : localType(attributes);
    for (String place : type == null ? List.<String>of() : scratchDirectories()) {
      try {
        Attributes scratch = Metadata.of(Path.of(place), true);
        if (scratch.device() != attributes.device() && type.equals(localType(scratch))) {
          try (StagingDirectory staging = new StagingDirectory(Path.of(place))) {
            Path between = staging.next();
            copyAndEmpty(model, mode, between);
            copyAndEmpty(between, mode, to);
          }
          return true;
        }
      } catch (IOException | SecurityException unusable) {
        Files.deleteIfExists(to);
      }
    }
    return false;
  }

  private static List<String> scratchDirectories() {
    return List.of(System.getProperty("java.io.tmpdir"), "/dev/shm", "/var/tmp");
  }

  /** The type of a file's file system, or null unless it is local and mounted with ACLs. */
  private static String localType(Attributes attributes) {
    List<String> mount =
        new MountTable(ProcFiles.read(MountTable.FILE)).describe(attributes.device());
    boolean hasAcls = !mount.isEmpty() && !mount.get(mount.size() - 1).contains("noacl");
    return hasAcls && LOCAL_TYPES.contains(mount.get(0)) ? mount.get(0) : null;
  }
}
