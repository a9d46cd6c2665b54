package dev.nulpad.changes;

import static dev.nulpad.support.Support.FILES;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.ScanOptions;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A tracker with its latest snapshot, as a build would hold them. */
final class Follower implements Closeable {
  final ChangeTracker tracker;
  Snapshot last;

  /** Asks the first question. */
  Follower(boolean watches, Path root, ScanOptions options, Snapshot empty) throws IOException {
    tracker = tracker(watches, root, options);
    last = tracker.since(empty).snapshot();
  }

  static Follower of(boolean watches, Path root) throws IOException {
    return new Follower(watches, root, ScanOptions.defaults(), Snapshot.empty());
  }

  static Follower withDigests(boolean watches, Path root) throws IOException {
    return new Follower(watches, root, ScanOptions.defaults(), Snapshot.emptyWithDigests());
  }

  static ChangeTracker tracker(boolean watches, Path root, ScanOptions options) {
    return watches
        ? ChangeTracker.watching(FILES, FILES.fromPath(root), options)
        : ChangeTracker.scanning(FILES, FILES.fromPath(root), options);
  }

  static List<String> lines(Changes changes) {
    List<String> lines = new ArrayList<>();
    changes.added().forEach(path -> lines.add("A " + path));
    changes.modified().forEach(path -> lines.add("M " + path));
    changes.removed().forEach(path -> lines.add("D " + path));
    assertEquals(lines.isEmpty(), changes.isEmpty());
    return lines;
  }

  static Path write(Path root, String path, String text) throws IOException {
    Files.createDirectories(root.resolve(path).getParent());
    return Files.writeString(root.resolve(path), text);
  }

  List<String> next() throws IOException {
    Changes changes = tracker.since(last);
    last = changes.snapshot();
    return lines(changes);
  }

  void expect(String... lines) throws IOException {
    assertEquals(List.of(lines), next(), tracker.describe());
  }

  void expectStatus(boolean isWatching, String part) {
    assertEquals(isWatching, tracker.isWatching(), tracker.describe());
    assertTrue(tracker.describe().contains(part), tracker.describe());
  }

  @Override
  public void close() throws IOException {
    tracker.close();
  }
}
