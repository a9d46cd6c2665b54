package example.sync;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.nulpad.Glob;
import dev.nulpad.Layout;
import dev.nulpad.NativeFiles;
import dev.nulpad.ScanOptions;
import dev.nulpad.SyncResult;
import dev.nulpad.changes.ChangeTracker;
import dev.nulpad.changes.Changes;
import dev.nulpad.changes.Snapshot;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Keeps a directory in step with the files that a glob selects. Both plugins run this. */
public final class ResourceSync {
  private static final NativeFiles FILES = NativeFiles.utf8();

  /** With more changes than this, one sync on several threads beats a call for each. */
  private static final int FEW = 2_000;

  private final Path source;
  private final Glob glob;
  private final Path output;
  private final Path stateFile;

  /** The paths are absolute. {@link #run} removes all else that is in {@code output}. */
  public ResourceSync(Path source, Glob glob, Path output, Path stateFile) {
    this.source = source;
    this.glob = glob;
    this.output = output;
    this.stateFile = stateFile;
  }

  /**
   * Returns false if there was nothing to do. The state is written last, so if a build dies sooner,
   * the next one finds that the output has changed.
   */
  public boolean run(Path buildDirectory) throws IOException {
    OutputCheck.refuseUnsafe(output, buildDirectory, source, stateFile);
    if (!Files.isDirectory(output, NOFOLLOW_LINKS)) {
      Files.deleteIfExists(output);
    }
    if (Files.notExists(source)) {
      return FILES.syncTree(output, Layout.builder().build()).removed() > 0;
    }
    ScanOptions selected = ScanOptions.defaults().withGlob(glob).withFollowLinks(true);
    try (ChangeTracker sources = ChangeTracker.scanning(FILES, source, selected);
        ChangeTracker outputs = ChangeTracker.scanning(FILES, output, ScanOptions.defaults())) {
      SyncState last = SyncState.readOrNull(stateFile);
      Snapshot intact = last == null ? null : unchangedOrNull(outputs, last.outputs());
      if (intact == null) {
        return syncAll(sources, outputs);
      }
      Changes changes = sources.since(last.sources());
      if (changes.isEmpty()) {
        if (last.isFresh()) {
          new SyncState(changes.snapshot(), intact, false).write(stateFile);
        }
        return false;
      } else if (count(changes) > FEW || leadsIntoOutput(changes)) {
        return syncAll(sources, outputs);
      }
      copyChanged(changes);
      new SyncState(changes.snapshot(), outputs.since(intact).snapshot(), true).write(stateFile);
      return true;
    }
  }

  private static Snapshot unchangedOrNull(ChangeTracker tracker, Snapshot before) {
    try {
      Changes changes = tracker.since(before);
      return changes.isEmpty() ? changes.snapshot() : null;
    } catch (IOException missingOrUnreadable) {
      return null;
    }
  }

  private static int count(Changes changes) {
    return changes.added().size() + changes.modified().size() + changes.removed().size();
  }

  /** A link may make a file in the output a source, and its only copy. A sync refuses that. */
  private boolean leadsIntoOutput(Changes changes) throws IOException {
    Path realOutput = output.toRealPath();
    for (Path path : both(changes.addedPaths(), changes.modifiedPaths())) {
      Path file = source.resolve(path);
      if (Files.isRegularFile(file) && file.toRealPath().startsWith(realOutput)) {
        return true;
      }
    }
    return false;
  }

  /** Trusts nothing in the output. */
  private boolean syncAll(ChangeTracker sources, ChangeTracker outputs) throws IOException {
    Changes listed = sources.since(Snapshot.empty());
    SyncResult sync =
        FILES.syncTree(output, Layout.builder().at(".").filesOf(source, glob).build());
    Changes copies = outputs.since(Snapshot.empty());
    // The sync searches again. If it found other files than the snapshot has, no state is right.
    if (haveSameFiles(listed, copies)) {
      new SyncState(listed.snapshot(), copies.snapshot(), true).write(stateFile);
    }
    return sync.made() + sync.removed() > 0;
  }

  private boolean haveSameFiles(Changes listed, Changes copies) {
    Set<Path> uncopied = new HashSet<>(listed.addedPaths());
    // Directories with no match and links that lead nowhere are listed, but not copied.
    return copies.addedPaths().stream().allMatch(uncopied::remove)
        && uncopied.stream().noneMatch(path -> Files.isRegularFile(source.resolve(path)));
  }

  /** For an output that is as the last run left it, and so holds no link. */
  private void copyChanged(Changes changes) throws IOException {
    // Removals go first, because a file may have taken a directory's place, or the reverse.
    for (Path path : both(changes.removedPaths(), changes.modifiedPaths())) {
      if (Files.isRegularFile(output.resolve(path))) {
        removeWithEmptyParents(path);
      }
    }
    for (Path path : both(changes.addedPaths(), changes.modifiedPaths())) {
      if (Files.isRegularFile(source.resolve(path))) {
        Files.createDirectories(output.resolve(path).getParent());
        // Like a sync, copyTree keeps the mode. copyFile would apply the umask.
        FILES.copyTree(source.resolve(path), output.resolve(path));
      }
    }
  }

  private void removeWithEmptyParents(Path file) throws IOException {
    FILES.deleteTree(output.resolve(file));
    for (Path parent = file.getParent(); parent != null; parent = parent.getParent()) {
      try {
        Files.delete(output.resolve(parent));
      } catch (DirectoryNotEmptyException inUse) {
        return;
      }
    }
  }

  private static List<Path> both(List<Path> first, List<Path> second) {
    List<Path> all = new ArrayList<>(first);
    all.addAll(second);
    return all;
  }
}
