package dev.nulpad.internal.nio.write;

import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.Timespec;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Contents;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.IoAction;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.Xattrs;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.OpenFlags;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Copies single entries into a {@link StagingDirectory}. */
public record EntryCopier(CopyFlags flags) {
  /** The smallest hole that is kept. */
  private static final int BLOCK = 64 * 1024;

  /** Keeping an ACL takes a copy without holes. A file with more zeros than this loses its ACL. */
  private static final long MOST_ZEROS_TO_WRITE = 1L << 30;

  public static IOException cannotMakeSpecial() {
    return Errors.unsupported("make a pipe, a socket or a device");
  }

  public boolean has(int flag) {
    return flags.has(flag);
  }

  /**
   * Copies an entry that is not a directory, and has the attributes {@code original}. Without
   * {@code KEEP_MODES}, a pipe or a device is read, as by {@code Files.copy}.
   */
  public void leaf(Path from, Attributes original, Path to, IoAction checkCancelled)
      throws IOException {
    int kind = original.kind();
    int allowed = 07777;
    if (kind == FileKinds.DIRECTORY) {
      throw Errors.of(ESTALE);
    } else if (kind == FileKinds.SYMLINK) {
      Calls.symlink(to, Calls.readlink(from));
    } else if (kind != FileKinds.FILE && has(CopyFlags.KEEP_MODES)) {
      throw cannotMakeSpecial();
    } else if (kind == FileKinds.FILE && has(CopyFlags.ATTRIBUTES)) {
      allowed = fileWithAttributes(from, original, to, checkCancelled);
    } else if (kind == FileKinds.FILE && original.size() > 0 && original.size() < 2 * BLOCK) {
      // Only for small files: Files.copy fills holes, and on older JDKs it copies nothing from a
      // file that reports a size of 0, as in /proc.
      Files.copy(from, to, links());
    } else {
      fill(from, to, original.mode() & 0777, checkCancelled);
    }
    if (has(CopyFlags.FLUSH) && kind == FileKinds.FILE) {
      Contents.fsync(to);
    }
    copyMetadata(from, original, to, allowed);
  }

  /** Returns the bits of the mode that the copy may have. */
  private int fileWithAttributes(Path from, Attributes original, Path to, IoAction checkCancelled)
      throws IOException {
    int mode = original.mode();
    long zeros = original.size() < 2 * BLOCK ? 0 : countZeros(from, checkCancelled);
    if (zeros == 0) {
      // Only the JDK's own copy can pass on an ACL or make a reflink.
      Files.copy(from, to, links(StandardCopyOption.COPY_ATTRIBUTES));
      if ((mode & 0600) != 0600) {
        // The JDK sets the mode first, and then silently fails to set the xattrs.
        Metadata.tolerating(() -> Metadata.chmod(to, mode & 0777 | 0600));
        copyUserXattrs(from, to);
      }
      return 07777;
    }
    int allowed = 07777;
    // The group's bits are an ACL's mask, so without any of them an ACL grants nothing.
    if (Host.IS_LINUX && (mode & 070) != 0) {
      int safe = zeros > MOST_ZEROS_TO_WRITE ? 0 : AclCopy.emptyFileLike(from, original, mode, to);
      allowed = safe | ~077;
    }
    fill(from, to, 0600, checkCancelled);
    copyUserXattrs(from, to);
    return allowed;
  }

  private void fill(Path from, Path to, int mode, IoAction checkCancelled) throws IOException {
    try (SeekableByteChannel in =
            Files.newByteChannel(from, Host.links(!has(CopyFlags.NO_FOLLOW)));
        FileChannel out = Contents.open(to, OpenFlags.WRITE | OpenFlags.CREATE, mode)) {
      Contents.transfer(in, out, true, checkCancelled);
    }
  }

  private CopyOption[] links(CopyOption... others) {
    List<CopyOption> options = new ArrayList<>(Arrays.asList(others));
    options.addAll(Arrays.asList(Host.links(!has(CopyFlags.NO_FOLLOW))));
    return options.toArray(new CopyOption[0]);
  }

  /** java.nio cannot see holes, so whole blocks of zeros stand for them. */
  private long countZeros(Path file, IoAction checkCancelled) throws IOException {
    long count = 0;
    try (InputStream in = Files.newInputStream(file, Host.links(!has(CopyFlags.NO_FOLLOW)))) {
      byte[] zeros = new byte[BLOCK];
      byte[] block = new byte[BLOCK];
      while (count <= MOST_ZEROS_TO_WRITE && in.readNBytes(block, 0, BLOCK) == BLOCK) {
        count += Arrays.equals(block, zeros) ? BLOCK : 0;
        checkCancelled.run();
      }
    }
    return count;
  }

  /** Skips those that the caller may not read or set. */
  public static void copyUserXattrs(Path from, Path to) throws IOException {
    Metadata.tolerating(
        () -> {
          Xattrs source = new Xattrs(from, true);
          for (String key : source.keys()) {
            byte[] value = source.get(key);
            if (value != null) {
              new Xattrs(to, true).set(key, value);
            }
          }
        });
  }

  /** Makes an empty directory that its owner can fill, with the xattrs and owner of its source. */
  public void directoryWithAttributes(Path from, Attributes original, Path to) throws IOException {
    Files.copy(from, to, StandardCopyOption.COPY_ATTRIBUTES);
    Metadata.giveAway(to, original);
    Metadata.tolerating(() -> Metadata.chmod(to, Modes.OWNER_ONLY));
    if ((original.mode() & 0200) == 0) {
      copyUserXattrs(from, to);
    }
  }

  /**
   * Gives a directory that has been filled the attributes of its source.
   *
   * @param oldMode the mode before the copy, or -1 if {@link #directoryWithAttributes} made it
   */
  public static void finishDirectory(Path from, Path to, Timespec accessed, int oldMode)
      throws IOException {
    Attributes original = Metadata.of(from, true);
    if (oldMode >= 0) {
      copyUserXattrs(from, to);
    }
    boolean changesGroup = Metadata.of(to, true).group() != original.group();
    Attributes now = Metadata.giveAway(to, original);
    Metadata.tolerating(() -> Metadata.setTimes(to, original.modified(), accessed, true));
    int safe = safeMode(from, original, to, now);
    // An existing directory cannot be given the source's ACL, which may shut out anyone. So nobody
    // but the owner gets more than before.
    int groupHad = changesGroup ? oldMode & (oldMode & 7) << 3 : oldMode & 070;
    int mode = oldMode < 0 || !Host.IS_LINUX ? safe : safe & (~077 | groupHad | oldMode & 7);
    if (mode != now.mode()) {
      Metadata.tolerating(() -> Metadata.chmod(to, mode));
    }
  }

  private void copyMetadata(Path from, Attributes original, Path to, int allowed)
      throws IOException {
    int kind = original.kind();
    boolean keepsAttributes = has(CopyFlags.ATTRIBUTES);
    if (kind == FileKinds.SYMLINK && !keepsAttributes) {
      return;
    }
    Attributes now = keepsAttributes ? Metadata.giveAway(to, original) : Metadata.of(to, false);
    if (keepsAttributes && (kind == FileKinds.FILE || kind == FileKinds.SYMLINK)) {
      Metadata.setTimes(to, original.modified(), original.accessed(), false);
    }
    if (kind == FileKinds.SYMLINK) {
      return;
    }
    int wanted =
        keepsAttributes
            ? safeMode(from, original, to, now) & allowed
            : has(CopyFlags.KEEP_MODES) ? original.mode() : now.mode() & 0777;
    boolean hasOwner = now.hasOwnersOf(original);
    int mode = wanted & (has(CopyFlags.PLAIN_MODES) ? 0777 : hasOwner ? 07777 : 01777);
    if (mode != now.mode()) {
      Metadata.tolerating(() -> Metadata.chmod(to, mode));
    }
  }

  /** The source's mode, less what would give anyone more access to the copy than to the source. */
  public static int safeMode(Path from, Attributes original, Path to, Attributes now)
      throws IOException {
    int mode = original.mode();
    if (now.group() != original.group()) {
      return Modes.forAnotherGroup(mode);
    }
    // The JDK silently drops an ACL that it cannot set, and the mask would then be the group's.
    boolean mayHaveLostAcl =
        Host.IS_LINUX
            && Modes.withGroupLikeOthers(mode) != mode
            && now.device() != original.device()
            && !new Xattrs(to, true).areSupported()
            && new Xattrs(from, true).areSupported();
    return mayHaveLostAcl ? Modes.withGroupLikeOthers(mode) : mode;
  }
}
