package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.base.ProcFiles;
import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.jobs.ScanSettings;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;

/**
 * The tree that a tracker looks at, and the means to do so.
 *
 * @param threads how many may read files at once
 */
public record TrackedTree(ScanSettings settings, String root, int threads) {
  public Engine engine() {
    return settings.engine();
  }

  public Codec codec() {
    return settings.codec();
  }

  public PathOps ops() {
    return engine().paths(codec());
  }

  public ScanRequest request() {
    return settings.request();
  }

  /** Looks at every entry. Files that {@code base} vouches for are not read again. */
  public TreeState scan(TreeState base) throws IOException {
    boolean usesGit = request().has(ScanRequest.GITIGNORE);
    long started = RacyRule.now();
    Entries found = list(usesGit ? new GitRules(engine(), root, codec()) : null);
    return ScanRecorder.record(this, found, started, mountTable(), base);
  }

  /** Every entry with its attributes, sorted. {@code git} is null if the options need none. */
  public Entries list(GitRules git) throws IOException {
    int flags = ScanRequest.ATTRIBUTES | ScanRequest.CURRENT_ATTRIBUTES | ScanRequest.SORTED;
    try {
      // Listing a link in place of a target that may not be read would report that as removed.
      return settings.scan(root, request().with(flags | ScanRequest.NEEDS_EVERY_TARGET, true), git);
    } catch (AccessDeniedException denied) {
      throw withAdvice(denied);
    }
  }

  /** An error is about a directory, about an entry of one that is closed, or about its rules. */
  private AccessDeniedException withAdvice(AccessDeniedException denied) {
    String top = root.endsWith("/") ? root : root + "/";
    String path = denied.getFile();
    Attributes found = statOrNull(path, false);
    if (found == null || found.isFile()) {
      path = path.substring(0, Math.max(path.lastIndexOf('/'), 0));
    }
    if (!path.startsWith(top)) {
      return denied;
    }
    String pattern = path.substring(top.length());
    String advice = ": to track the rest, exclude " + pattern + "/** in the glob or an ignore file";
    return new AccessDeniedException(denied.getFile(), null, denied.getReason() + advice);
  }

  /** Null after any failure. */
  public Attributes statOrNull(String path, boolean follow) {
    try {
      return ops().stat(path, follow, true);
    } catch (IOException failure) {
      return null;
    }
  }

  /**
   * Whether a question failed because no directory is at the root's path. Windows calls one that is
   * being removed busy.
   */
  public boolean lacksRoot(IOException failure) {
    return failure instanceof FileSystemException named
        && root.equals(named.getFile())
        && failedWith(failure, SystemError.ENOENT, SystemError.ENOTDIR, SystemError.EBUSY);
  }

  /** Whether a call failed with one of these errors. */
  public boolean failedWith(IOException failure, SystemError... errors) {
    return engine().errnos().is(failure, errors);
  }

  /** Empty if it cannot be read, as on systems other than Linux. */
  public MountTable mountTable() {
    byte[] text = ProcFiles.read(MountTable.FILE).getBytes(StandardCharsets.ISO_8859_1);
    return new MountTable(codec().decode(text));
  }

  /** Tells the table where a device was found, unless it knows the device. */
  public void place(MountTable table, long device, String path) {
    try {
      if (!table.mounts().isEmpty() && table.describe(device).isEmpty()) {
        String real = ops().realpath(path);
        // The text of a link in /proc may name another file than the link leads to.
        if (ops().stat(real, false, false).device() == device) {
          table.place(device, real);
        }
      }
    } catch (IOException unreachable) {
      // The device stays unknown, which is the safe side.
    }
  }
}
