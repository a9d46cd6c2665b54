package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.base.ProcFiles;
import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.jobs.ScanSettings;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;

/**
 * The tree that a tracker looks at, and the means to do so.
 *
 * @param threads how many may read files at once
 */
public record TrackedTree(ScanSettings settings, String root, int threads) {
  private static final int RECORDED =
      ScanRequest.ATTRIBUTES | ScanRequest.CURRENT_ATTRIBUTES | ScanRequest.SORTED;

  public Engine engine() {
    return settings.engine();
  }

  public NameCodec codec() {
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
    GitRules git = usesGit ? new GitRules(engine(), root, codec()) : null;
    Entries found = request().has(ScanRequest.FOLLOW_LINKS) ? listFollowing(git, base) : list(git);
    return ScanRecorder.record(this, found, started, mountTable(), base);
  }

  /** Every entry with its attributes, sorted. {@code git} is null if the options need none. */
  public Entries list(GitRules git) throws IOException {
    try {
      return settings.search(root, request().with(RECORDED, true), git).scanAll();
    } catch (AccessDeniedException denied) {
      throw withAdvice(denied);
    }
  }

  /**
   * A link whose target may not be looked at is listed as a link, as by any scan. But if {@code
   * base} has followed it, that would report the target as gone, so then it is an error.
   */
  private Entries listFollowing(GitRules git, TreeState base) throws IOException {
    ScanRequest strict = request().with(RECORDED | ScanRequest.NEEDS_EVERY_TARGET, true);
    Entries found = settings.search(root, strict, git).scan();
    boolean isWhole = true;
    for (IOException error : found.errors()) {
      if (!(error instanceof FileSystemLoopException)) {
        if (error instanceof FileSystemException named && hasFollowed(base, named.getFile())) {
          throw error instanceof AccessDeniedException denied ? withAdvice(denied) : error;
        }
        isWhole = false;
      }
    }
    return isWhole ? found : list(git);
  }

  /** Whether a state has something other than a link at a path. */
  private boolean hasFollowed(TreeState state, String path) {
    Folder folder = state.root();
    int kind = FileKinds.SYMLINK;
    for (String name : belowRoot(path).split("/")) {
      int index = folder == null ? -1 : folder.find(bytesOf(name));
      if (index < 0) {
        return false;
      }
      kind = folder.kind(index);
      folder = folder.child(index);
    }
    return kind != FileKinds.SYMLINK;
  }

  private byte[] bytesOf(String name) {
    try {
      return codec().encode(name);
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
  }

  /** Empty for the root, and for a path outside it. */
  public String belowRoot(String path) {
    String top = root.endsWith("/") ? root : root + "/";
    return path.startsWith(top) ? path.substring(top.length()) : "";
  }

  /** An error is about a directory, about an entry of one that is closed, or about its rules. */
  private AccessDeniedException withAdvice(AccessDeniedException denied) {
    String path = belowRoot(denied.getFile());
    Attributes found = statOrNull(denied.getFile(), false);
    if (found == null || found.isFile()) {
      path = path.substring(0, Math.max(path.lastIndexOf('/'), 0));
    }
    if (path.isEmpty()) {
      return denied;
    }
    // To git a link is no directory, and a line that starts with a slash is no comment.
    String advice = ": to track the rest, exclude " + path + "/** in the glob, or ignore /" + path;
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
