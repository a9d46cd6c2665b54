package dev.nulpad.internal.batch;

import dev.nulpad.internal.model.Children;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.Siblings;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Paths grouped by parent directory, so that the kernel resolves each parent once. */
final class Groups {
  /** Opening and closing the parent costs about as much as two calls with whole paths. */
  private static final int SMALLEST_GROUP_TO_OPEN = 3;

  private final List<String> paths;

  /** For each path, the position of the first that has the same parent. */
  private final int[] leaders;

  /** The positions of the paths, group by group. */
  private final int[] members;

  /** What is done with one path. */
  interface Call {
    void run(Siblings siblings, int index);
  }

  private record Range(int start, int end) implements Closeable {
    @Override
    public void close() {}
  }

  Groups(List<String> paths) {
    this.paths = paths;
    leaders = new int[paths.size()];
    Map<String, Integer> byParent = new HashMap<>();
    String parent = "";
    for (int index = 0, leader = 0; index < leaders.length; index++) {
      String path = paths.get(index);
      int length = parentLength(path);
      String own = path.substring(0, length);
      // Neighbours mostly share their parent. This comparison is vectorised, and startsWith is not.
      if (length > 0 && !own.equals(parent)) {
        parent = own;
        Integer earlier = byParent.putIfAbsent(parent, index);
        leader = earlier == null ? index : earlier;
      }
      leaders[index] = length > 0 ? leader : index;
    }
    members = new Children(leaders.length, index -> leaders[index]).inGroups();
  }

  /** With its last slash. 0 if no plain name follows that: Windows has another separator too. */
  private static int parentLength(String path) {
    int length = path.lastIndexOf('/') + 1;
    boolean hasSubdirectory = File.separatorChar == '\\' && path.indexOf('\\', length) >= 0;
    return length == path.length() || hasSubdirectory ? 0 : length;
  }

  /** The position of each group's first path. */
  int[] distinctLeaders() {
    return IntStream.range(0, leaders.length).filter(index -> leaders[index] == index).toArray();
  }

  /** Makes a call for each path, on several threads. */
  void forEach(BulkOps backEnd, WorkerPool.BulkContext context, Call call) throws IOException {
    WorkerPool.run(
        context,
        new Range(0, members.length),
        (range, worker) -> {
          for (int next = range.start, end = range.end; next < end; ) {
            int leader = leaderAt(next);
            int last = next + SMALLEST_GROUP_TO_OPEN - 1;
            String parent = last < end && leaderAt(last) == leader ? paths.get(leader) : "";
            try (Siblings siblings = backEnd.siblings(parent.substring(0, parentLength(parent)))) {
              while (next < end && leaderAt(next) == leader) {
                call.run(siblings, members[next++]);
                worker.entryDone();
                if (worker.wantsSplit() && end - next >= worker.minEntriesToSplit()) {
                  int middle = middle(next, end);
                  worker.submit(new Range(middle, end));
                  end = middle;
                }
              }
            }
          }
        });
  }

  private int leaderAt(int position) {
    return leaders[members[position]];
  }

  /**
   * Where to halve a range. A group is divided only if it is all that is left, since a file system
   * may serve the requests within one directory one at a time.
   */
  private int middle(int start, int end) {
    int middle = (start + end) >>> 1;
    if (leaderAt(start) == leaderAt(end - 1)) {
      return middle;
    }
    int step = leaderAt(middle) == leaderAt(start) ? 1 : -1;
    while (leaderAt(middle - 1) == leaderAt(middle)) {
      middle += step;
    }
    return middle;
  }
}
