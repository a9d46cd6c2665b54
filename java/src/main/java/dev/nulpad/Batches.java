package dev.nulpad;

import dev.nulpad.Failures.Subject;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.List;
import java.util.function.IntFunction;

/** The Java half of the calls on lists of paths. */
final class Batches {
  private Batches() {}

  static StatBatch stat(NativeFiles files, List<String> paths, boolean follow) throws IOException {
    String[] all = RecordStore.snapshot(paths, "paths");
    return stat(files, NativeStrings.ofPaths(all, files.encoding(), "paths"), follow);
  }

  static StatBatch stat(NativeFiles files, NativeStrings paths, boolean follow) throws IOException {
    Library.require();
    Object[] out = new Object[Stat.WORDS];
    long status = Native.statAll(paths.runs(), follow, files.threads(), Watch.start(null), out);
    Reference.reachabilityFence(paths);
    Failures.check(status, Subject.FILE, null, null);
    return new StatBatch(out);
  }

  static void symlink(NativeFiles files, List<String> targets, List<String> links)
      throws IOException {
    String[] allTargets = RecordStore.snapshot(targets, "targets");
    String[] allLinks = RecordStore.snapshot(links, "links");
    symlink(
        files,
        NativeStrings.ofPaths(allTargets, files.encoding(), "targets"),
        NativeStrings.ofPaths(allLinks, files.encoding(), "links"),
        i -> allTargets[i],
        i -> allLinks[i]);
  }

  static void symlink(NativeFiles files, NativeStrings targets, NativeStrings links)
      throws IOException {
    symlink(
        files,
        targets,
        links,
        i -> targets.get(i).describe(targets.encoding()),
        i -> links.get(i).describe(links.encoding()));
  }

  private static void symlink(
      NativeFiles files,
      NativeStrings targets,
      NativeStrings links,
      IntFunction<String> targetText,
      IntFunction<String> linkText)
      throws IOException {
    Library.require();
    // Counted from the runs, because another thread may be appending.
    long[] targetRuns = targets.runs();
    long[] linkRuns = links.runs();
    if (count(targetRuns) != count(linkRuns)) {
      throw new IllegalArgumentException(
          count(targetRuns) + " targets for " + count(linkRuns) + " links");
    }
    long status = Native.symlinkAll(targetRuns, linkRuns, files.threads(), Watch.start(null));
    Reference.reachabilityFence(targets);
    Reference.reachabilityFence(links);
    if (Failures.check(status, Subject.FILE, null, null) != 0) {
      int position = (int) (status >>> 32);
      throw Failures.of(
          -(int) status, Subject.FILE, linkText.apply(position), targetText.apply(position));
    }
  }

  private static long count(long[] runs) {
    long count = 0;
    for (int i = 1; i < runs.length; i += 2) {
      count += runs[i];
    }
    return count;
  }
}
