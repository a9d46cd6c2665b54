package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.pattern.GlobProgram;
import dev.nulpad.internal.pattern.IgnoreSource;
import dev.nulpad.internal.strings.names.NameCodec;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** What a scan or a walk visits. */
public record ScanRequest(
    int flags,
    int maxDepth,
    List<String> skipped,
    @Nullable GlobProgram glob,
    @Nullable LongConsumer progress,
    @Nullable IgnoreSource git) {
  public static final int ATTRIBUTES = 1;
  public static final int FOLLOW_LINKS = 2;
  public static final int ONE_FILE_SYSTEM = 4;
  public static final int SORTED = 8;
  public static final int GITIGNORE = 16;
  public static final int STOP_AT_PACKAGES = 32;

  /** A link whose target may not be looked at is a failure, and not listed as a link. */
  public static final int NEEDS_EVERY_TARGET = 64;

  /** Each file is asked for its attributes, even on Windows, whose listing may have older ones. */
  public static final int CURRENT_ATTRIBUTES = 128;

  public static ScanRequest of(int flags) {
    return new ScanRequest(flags, Integer.MAX_VALUE, List.of(), null, null, null);
  }

  /** The scan behind a {@code glob}. */
  public static ScanRequest forGlob(GlobProgram program) {
    return of(FOLLOW_LINKS | SORTED | NEEDS_EVERY_TARGET).withGlob(program);
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }

  public ScanRequest with(int flag, boolean on) {
    return new ScanRequest(
        on ? flags | flag : flags & ~flag, maxDepth, skipped, glob, progress, git);
  }

  public ScanRequest withGlob(GlobProgram program) {
    return new ScanRequest(flags, maxDepth, skipped, program, progress, git)
        .with(STOP_AT_PACKAGES, program.stopsAtPackages);
  }

  public ScanRequest withProgress(@Nullable LongConsumer callback) {
    return new ScanRequest(flags, maxDepth, skipped, glob, callback, git);
  }

  public ScanRequest withMaxDepth(int depth) {
    return new ScanRequest(flags, depth, skipped, glob, progress, git);
  }

  public ScanRequest withSkipped(List<String> names) {
    return new ScanRequest(flags, maxDepth, names, glob, progress, git);
  }

  /** For one call with {@link #GITIGNORE}. The back ends look only at the source. */
  public ScanRequest withGit(@Nullable IgnoreSource source) {
    return new ScanRequest(flags, maxDepth, skipped, glob, progress, source);
  }

  /** Refuses a glob that the encoding cannot carry. */
  public ScanRequest checked(NameCodec codec) {
    if (glob != null) {
      glob.requireEncodable(codec);
    }
    return this;
  }

  /** A back end's entries without the files that the glob's regular expressions leave out. */
  public Entries narrow(Entries found, NameCodec codec) {
    if (glob == null || !glob.hasExpressions()) {
      return found;
    }
    return found.only(
        entry ->
            found.kinds()[entry] == FileKinds.DIRECTORY || glob.allows(found.path(entry, codec)));
  }

  /** The glob's tokens, or none. */
  public int[] globTokens() {
    return glob == null ? new int[0] : glob.tokens;
  }
}
