package dev.nulpad.internal.spi;

import dev.nulpad.internal.pattern.GlobProgram;
import dev.nulpad.internal.pattern.IgnoreSource;
import dev.nulpad.internal.pattern.Ignores;
import java.io.InterruptedIOException;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which entries a request leaves out by their names. The java.nio back end and the watching tracker
 * both ask this. {@code filter.rs} is its native twin, since a call for each name would be slow.
 */
public final class ScanFilter {
  private final @Nullable GlobProgram glob;
  private final Set<String> skipped;

  /**
   * How far the glob and git's rules have got in one directory. Each is null if it is not in use.
   *
   * @param isEntered false if nothing in the directory is listed
   */
  public record Scope(
      GlobProgram.@Nullable Progress glob, @Nullable Ignores ignores, boolean isEntered) {
    public static final Scope NOTHING = new Scope(null, null, false);

    public Scope with(Ignores others) {
      return new Scope(glob, others, true);
    }

    /** See {@link Ignores#ignoresAll}. */
    public boolean ignoresAll() {
      return ignores != null && ignores.ignoresAll();
    }
  }

  public ScanFilter(ScanRequest request) {
    this.glob = request.glob();
    this.skipped = new HashSet<>(request.skipped());
  }

  /** The scope of the root, before its own ignore files. */
  public Scope atRoot(@Nullable IgnoreSource git) throws InterruptedIOException {
    Ignores ignores = git == null ? null : git.atRoot();
    return git != null && ignores == null
        ? Scope.NOTHING
        : new Scope(glob == null ? null : glob.start(), ignores, true);
  }

  /** Whether {@link #judge} looks at its {@code text}. */
  public boolean readsText() {
    return glob != null || !skipped.isEmpty();
  }

  /**
   * Null if the entry is left out. Otherwise what applies below it, before its own ignore files.
   *
   * @param text its name in the caller's encoding, if {@link #readsText}
   * @param bytes its name with a character for each byte, if git's rules are in use
   */
  public @Nullable Scope judge(
      Scope here, @Nullable String text, @Nullable String bytes, boolean isDirectory) {
    if (!here.isEntered || isDirectory && skipped.contains(text)) {
      return null;
    }
    GlobProgram.Verdict found = glob == null ? null : glob.judge(here.glob, text, isDirectory);
    boolean isEntered = found == null ? isDirectory : found.below() != null;
    if (!isEntered && found != null && !found.matches()) {
      return null;
    }
    Ignores ignores = here.ignores == null ? null : here.ignores.judge(bytes, isDirectory);
    if (here.ignores != null && ignores == null) {
      return null;
    }
    return isEntered
        ? new Scope(found == null ? null : found.below(), ignores, true)
        : Scope.NOTHING;
  }
}
