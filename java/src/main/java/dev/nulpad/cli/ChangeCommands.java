package dev.nulpad.cli;

import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.changes.ChangeTracker;
import dev.nulpad.changes.Changes;
import dev.nulpad.changes.Snapshot;
import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.snapshot.SnapshotFormat;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Refusal;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.NoSuchFileException;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The commands {@code changes} and {@code watch}. */
final class ChangeCommands {
  private static final String OPTIONS =
      """
        --digests          compare contents, so that a touch is no change
        --include PATTERN  cover only what matches, in Ant's syntax; may be repeated
        --exclude PATTERN  leave out what matches; may be repeated
        --gitignore        leave out what git would ignore
        -0                 end each line with a NUL, and escape nothing
      """;

  private static final String CHANGES_HELP =
      """
      Usage: java -jar nulpad.jar changes DIR --state FILE [OPTION...]

      Lists what was removed (D), added (A) or modified (M) below DIR since FILE was
      written, and then replaces FILE atomically. Without a FILE yet, all is added.
      Keep FILE outside DIR, or leave it out, or it is a change itself.

      """
          + OPTIONS;

  private static final String WATCH_HELP =
      """
      Usage: java -jar nulpad.jar watch DIR [OPTION...]

      Lists what is removed (D), added (A) or modified (M) below DIR, until it is stopped.
      Once it is ready, it says on standard error whether it watches or scans.

      """
          + OPTIONS;

  private final NativeFiles files = NativeFiles.utf8();
  private final boolean watches;
  private final List<String> operands = new ArrayList<>();
  private final List<String> includes = new ArrayList<>();
  private final List<String> excludes = new ArrayList<>();
  private String stateFile;
  private boolean usesDigests;
  private boolean gitignore;
  private boolean endsWithNul;
  private boolean wantsHelp;

  ChangeCommands(String command) {
    watches = command.equals("watch");
  }

  String help() {
    return watches ? WATCH_HELP : CHANGES_HELP;
  }

  /** Returns what is wrong with the arguments, or null. */
  String parse(List<String> arguments) {
    for (Deque<String> rest = new ArrayDeque<>(arguments); !rest.isEmpty(); ) {
      String argument = rest.pop();
      String[] parts = argument.split("=", 2);
      if (List.of("--include", "--exclude").contains(parts[0])
          || !watches && parts[0].equals("--state")) {
        String value = parts.length == 2 ? parts[1] : rest.poll();
        if (value == null) {
          return argument + " needs a value";
        } else if (parts[0].equals("--state")) {
          stateFile = value;
        } else {
          (parts[0].equals("--include") ? includes : excludes).add(value);
        }
      } else if (argument.equals("--")) {
        operands.addAll(rest);
        rest.clear();
      } else if (!argument.startsWith("-")) {
        operands.add(argument);
      } else if (!setFlag(argument)) {
        return "unknown option " + argument;
      }
    }
    if (wantsHelp) {
      return null;
    } else if (operands.size() != 1) {
      return "wrong number of arguments";
    }
    return !watches && stateFile == null ? "--state FILE is needed" : null;
  }

  private boolean setFlag(String flag) {
    switch (flag) {
      case "--digests" -> usesDigests = true;
      case "--gitignore" -> gitignore = true;
      case "-0" -> endsWithNul = true;
      case "--help", "-h" -> wantsHelp = true;
      default -> {
        return false;
      }
    }
    return true;
  }

  void run() throws IOException {
    ScanOptions options = ScanOptions.defaults().withGitignore(gitignore);
    if (!includes.isEmpty() || !excludes.isEmpty()) {
      options = options.withGlob(Glob.ant(includes, excludes));
    }
    if (wantsHelp) {
      System.out.print(help());
    } else if (watches) {
      watch(options);
    } else {
      changes(options);
    }
  }

  private void changes(ScanOptions options) throws IOException {
    try (ChangeTracker tracker = ChangeTracker.scanning(files, operands.get(0), options)) {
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

  private void watch(ScanOptions options) throws IOException {
    try (ChangeTracker tracker = ChangeTracker.watching(files, operands.get(0), options)) {
      Snapshot last = tracker.since(empty()).snapshot();
      for (Boolean wasWatching = null; ; ) {
        if (wasWatching == null || wasWatching != tracker.isWatching()) {
          wasWatching = tracker.isWatching();
          String status = wasWatching ? "watching " + operands.get(0) : tracker.describe();
          System.err.println("nulpad: " + Escapes.printable(status));
        }
        Changes changes = tracker.await(last, ChronoUnit.FOREVER.getDuration());
        print(changes);
        last = changes.snapshot();
      }
    }
  }

  private Snapshot empty() {
    return usesDigests ? Snapshot.emptyWithDigests() : Snapshot.empty();
  }

  private void print(Changes changes) throws IOException {
    PrintStream out =
        new PrintStream(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8);
    print(out, "D ", changes.removed());
    print(out, "A ", changes.added());
    print(out, "M ", changes.modified());
    out.flush();
    if (System.out.checkError()) {
      throw new IOException("The output could not be written");
    }
  }

  private void print(PrintStream out, String mark, List<String> paths) throws IOException {
    try {
      for (String path : paths) {
        out.write(Codec.UTF_8.encode(mark + (endsWithNul ? path : Escapes.printable(path))));
        out.write(endsWithNul ? 0 : '\n');
      }
    } catch (Refusal refusal) {
      throw refusal.asInvalidPath();
    }
  }
}
