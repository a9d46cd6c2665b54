package dev.nulpad.cli;

import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.changes.ChangeTracker;
import dev.nulpad.changes.Changes;
import dev.nulpad.changes.Snapshot;
import dev.nulpad.cli.Arguments.BadUsage;
import dev.nulpad.internal.snapshot.SnapshotFormat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;

/** The commands {@code changes} and {@code watch}. */
final class ChangeCommands {
  private static final String OPTIONS =
      """
        --digests          compare contents, so that a touch is no change
        --include PATTERN  cover only what matches, in Ant's syntax; may be repeated
        --exclude PATTERN  leave out what matches; may be repeated
        --follow-links     treat a link as what it leads to, as glob does
        --gitignore        leave out what git would ignore
        -0                 end each line with a NUL, and escape nothing
      """;

  static final String CHANGES_HELP =
      """
      Usage: java -jar nulpad.jar changes DIR --state FILE [OPTION...]

      Lists what was removed (D), added (A) or modified (M) below DIR since FILE was
      written, and then replaces FILE atomically. Without a FILE yet, all is added.
      Keep FILE outside DIR, or leave it out, or it is a change itself.

        --state FILE       where the last state is kept
      """
          + OPTIONS;

  static final String WATCH_HELP =
      """
      Usage: java -jar nulpad.jar watch DIR [OPTION...]

      Lists what is removed (D), added (A) or modified (M) below DIR, until it is stopped.
      Once it is ready, it says on standard error whether it watches or scans.
      If DIR goes missing after that, it waits for it to come back.

        --quiet MILLIS     list changes once none has followed for this long (default: 100)
      """
          + OPTIONS;

  private static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();

  /** A tree that never goes quiet is listed after this many quiet periods. */
  private static final int MOST_QUIET_PERIODS = 20;

  private final NativeFiles files = NativeFiles.utf8();
  private final Arguments arguments;
  private final String root;
  private final String stateFile;
  private final boolean usesDigests;

  ChangeCommands(Arguments arguments) throws BadUsage {
    this.arguments = arguments;
    root = arguments.operands(1, 1).get(0);
    stateFile = arguments.last("--state", null);
    usesDigests = arguments.has("--digests");
  }

  private ScanOptions options() {
    ScanOptions options =
        ScanOptions.defaults()
            .withGitignore(arguments.has("--gitignore"))
            .withFollowLinks(arguments.has("--follow-links"));
    return arguments.has("--include") || arguments.has("--exclude")
        ? options.withGlob(Glob.ant(arguments.all("--include"), arguments.all("--exclude")))
        : options;
  }

  void changes() throws IOException, BadUsage {
    if (stateFile == null) {
      throw new BadUsage("--state FILE is needed");
    }
    try (ChangeTracker tracker = ChangeTracker.scanning(files, root, options())) {
      Changes changes = tracker.since(storedState());
      // Changes that could not be printed must be told again, so the state is written last.
      print(changes);
      files.writeAtomically(stateFile, changes.snapshot().toBytes());
    }
  }

  /** A file that is not a state is never replaced: it may be something else of the user's. */
  private Snapshot storedState() throws IOException {
    byte[] bytes;
    try {
      bytes = readState();
    } catch (NoSuchFileException firstRun) {
      return empty();
    }
    Snapshot stored;
    try {
      stored = Snapshot.fromBytes(bytes);
    } catch (IOException unusable) {
      throw new IllegalArgumentException(stateFile + ": " + unusable.getMessage(), unusable);
    }
    if (stored.hasDigests() != usesDigests) {
      throw new IllegalArgumentException(
          stateFile + " was written " + (usesDigests ? "without" : "with") + " --digests");
    }
    return stored;
  }

  /** Reads only the start of what is no snapshot, since that may be of any size. */
  private byte[] readState() throws IOException {
    if (!files.stat(stateFile).isRegularFile()) {
      throw new IllegalArgumentException(stateFile + " is not a regular file");
    }
    try (InputStream in = files.newInputStream(stateFile)) {
      byte[] start = in.readNBytes(Long.BYTES);
      return SnapshotFormat.startsLikeOne(start) ? files.readAllBytes(stateFile) : start;
    }
  }

  void watch() throws IOException, BadUsage {
    String millis = arguments.last("--quiet", "100");
    if (!millis.matches("[0-9]{1,9}")) {
      throw new BadUsage("--quiet needs a number of milliseconds, not " + millis);
    }
    Duration quiet = Duration.ofMillis(Long.parseLong(millis));
    try (ChangeTracker tracker = ChangeTracker.watching(files, root, options())) {
      Snapshot last = tracker.since(empty()).snapshot();
      for (Boolean wasWatching = null; ; ) {
        if (wasWatching == null || wasWatching != tracker.isWatching()) {
          wasWatching = tracker.isWatching();
          Output.message(wasWatching ? "watching " + root : tracker.describe());
        }
        Changes changes = next(tracker, last, quiet);
        print(changes);
        last = changes.snapshot();
      }
    }
  }

  /** The timeout starts at the first change, so that it cannot cut a lone save in two. */
  private Changes next(ChangeTracker tracker, Snapshot last, Duration quiet) throws IOException {
    while (true) {
      try {
        tracker.await(last, FOREVER);
        return tracker.await(last, quiet.multipliedBy(MOST_QUIET_PERIODS), quiet);
      } catch (FileSystemException failure) {
        if (!files.exists(root)) {
          Output.message("waiting for " + root + " to come back");
        }
        // This throws any other failure again.
        tracker.await(last, FOREVER, Duration.ZERO);
      }
    }
  }

  private Snapshot empty() {
    return usesDigests ? Snapshot.emptyWithDigests() : Snapshot.empty();
  }

  private void print(Changes changes) throws IOException {
    Output.paths("D ", changes.removed(), arguments.has("-0"));
    Output.paths("A ", changes.added(), arguments.has("-0"));
    Output.paths("M ", changes.modified(), arguments.has("-0"));
  }
}
