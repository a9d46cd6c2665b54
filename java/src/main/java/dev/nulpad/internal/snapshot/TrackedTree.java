package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.jobs.TreeScanner;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.model.RacyRule;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;

/**
 * The tree that a tracker looks at, and the means to do so.
 *
 * @param threads how many may read files at once
 */
public record TrackedTree(TreeScanner scanner, String root, int threads) {
  public Engine engine() {
    return scanner.engine();
  }

  public Codec codec() {
    return scanner.codec();
  }

  public PathOps ops() {
    return engine().paths(codec());
  }

  public ScanRequest request() {
    return scanner.request();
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
    return scanner.scan(root, request().with(flags, true), git);
  }

  /** Whether a call failed with one of these errors. */
  public boolean failedWith(IOException failure, SystemError... errors) {
    return engine().errnos().is(failure, errors);
  }

  /** Empty if it cannot be read, as on systems other than Linux. */
  public MountTable mountTable() {
    try {
      boolean isLinux = "Linux".equals(System.getProperty("os.name"));
      return new MountTable(isLinux ? codec().decode(ops().readAllBytes(MountTable.FILE)) : "");
    } catch (IOException | SecurityException unreadable) {
      return new MountTable("");
    }
  }
}
