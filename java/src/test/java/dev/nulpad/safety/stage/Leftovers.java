package dev.nulpad.safety.stage;

import dev.nulpad.support.Support;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Finds the threads and descriptors that outlive a call. Make one just before the call. */
final class Leftovers {
  private static final File THREADS = new File("/proc/self/task");
  private static final File DESCRIPTORS = new File("/proc/self/fd");
  private static final int PATIENCE_MILLIS = 10_000;

  private final List<String> oldThreads = List.of(THREADS.list());
  private final int oldDescriptors = DESCRIPTORS.list().length;
  private List<String> helpers;
  private List<Path> open = List.of();

  /** To be called as soon as the call has ended. */
  void look() throws IOException {
    helpers =
        Arrays.stream(THREADS.list())
            .filter(thread -> !oldThreads.contains(thread) && isHelper(thread))
            .toList();
    if (DESCRIPTORS.list().length != oldDescriptors) {
      for (String top : Stage.TOPS) {
        open = open.isEmpty() ? Support.openDescriptors(Path.of(top)) : open;
      }
    }
  }

  /**
   * Null if nothing was left. The kernel lists a thread for a moment after it has been joined, so a
   * helper counts only if it stays or the tree goes on changing.
   */
  String describe(Stage stage) throws InterruptedException {
    if (!helpers.isEmpty()) {
      try {
        Snapshot first = stage.snapshot();
        for (int waited = 0; helpers.stream().anyMatch(Leftovers::isHelper); waited++) {
          if (waited == PATIENCE_MILLIS) {
            return "a helper thread stayed";
          }
          Thread.sleep(1);
        }
        if (!first.equals(stage.snapshot())) {
          return "the tree changed after the call";
        }
      } catch (IOException vanished) {
        return "the tree changed after the call";
      }
    }
    return open.isEmpty() ? null : "a descriptor stayed open";
  }

  private static boolean isHelper(String thread) {
    return Support.readProc(THREADS + "/" + thread + "/comm").startsWith("nulpad-helper");
  }
}
