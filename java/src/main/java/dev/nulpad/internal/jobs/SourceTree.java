package dev.nulpad.internal.jobs;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.PackedLayout;
import dev.nulpad.internal.pattern.GlobProgram;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Names;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;

/**
 * A directory that is to be copied, as it was scanned. The scan comes first, so that nothing is
 * made from a source that cannot be listed, and what the copy makes is never read again.
 */
final class SourceTree {
  final Entries entries;

  /** All entries but the directories that neither match the glob nor hold a match. */
  final BitSet selected = new BitSet();

  /** From before the scan, which may change it. Only read if attributes are. */
  private final long rootAccessTime;

  SourceTree(Job job, Endpoints ends, ScanRequest request) throws IOException {
    try {
      Attributes root =
          request.has(ScanRequest.ATTRIBUTES) ? job.paths.stat(ends.from, true, false) : null;
      rootAccessTime = root == null ? 0 : accessTime(root);
    } catch (IOException failure) {
      throw ends.withOwnPaths(failure);
    }
    ScanRequest current = request.with(ScanRequest.CURRENT_ATTRIBUTES, true);
    Entries found = job.bulk().scan(ends.from, current.withProgress(job.progress()));
    job.count(found.kinds().length);
    entries = request.narrow(found, job.codec);
    if (!entries.errors().isEmpty()) {
      FileSystemException first = (FileSystemException) entries.errors().get(0);
      String below = first.getFile().substring(ends.from.length()).replaceFirst("^/", "");
      throw job.withPaths(first, first.getFile(), Names.join(ends.to, below));
    }
    GlobProgram glob = request.glob();
    for (int entry = size() - 1; entry >= 0; entry--) {
      if (glob == null
          || selected.get(entry)
          || kind(entry) != FileKinds.DIRECTORY
          || glob.matches(entries.path(entry, job.codec))) {
        selected.set(entry);
        selected.set(parent(entry) < 0 ? entry : parent(entry));
      }
    }
  }

  int size() {
    return entries.kinds().length;
  }

  int kind(int entry) {
    return entries.kinds()[entry];
  }

  /** -1 for the root. */
  int parent(int entry) {
    return entries.parents()[entry];
  }

  Attributes status(int entry) {
    return entries.attributes().get(entry);
  }

  /** Both scans must be sorted, and have attributes. */
  boolean isUnchangedIn(SourceTree later) {
    boolean isUnchanged =
        Arrays.equals(entries.names(), later.entries.names())
            && Arrays.equals(entries.nameEnds(), later.entries.nameEnds());
    for (int entry = 0; isUnchanged && entry < size(); entry++) {
      isUnchanged = status(entry).isUnchangedIn(later.status(entry));
    }
    return isUnchanged;
  }

  /** {@code copies} has, for some entries, the path of a finished copy to link to. */
  PackedLayout pack(Map<Integer, byte[]> copies) {
    int count = selected.cardinality() + 1;
    int[] parents = new int[count];
    byte[] kinds = new byte[count];
    int[] nodes = new int[size()];
    ByteArrayOutputStream text = new ByteArrayOutputStream(entries.names().length + 2 * count);
    text.writeBytes(new byte[2]); // The root has no name and no argument.
    kinds[0] = FileKinds.DIRECTORY;
    for (int entry = -1, node = 1; (entry = selected.nextSetBit(entry + 1)) >= 0; node++) {
      nodes[entry] = node;
      parents[node] = parent(entry) < 0 ? 0 : nodes[parent(entry)];
      kinds[node] = entries.kinds()[entry];
      text.write(entries.names(), entries.nameStart(entry), entries.nameLength(entry));
      text.write(0);
      if (!copies.isEmpty() && copies.containsKey(entry)) {
        text.writeBytes(copies.get(entry));
      }
      text.write(0);
    }
    return new PackedLayout(text.toByteArray(), parents, kinds, new byte[0]);
  }

  /** For each node of the packed layout, in nanoseconds. Empty if the scan read no attributes. */
  long[] accessTimes() {
    long[] times = new long[entries.attributes() == null ? 0 : selected.cardinality() + 1];
    for (int node = 0, entry = -1; node < times.length; node++) {
      times[node] = node == 0 ? rootAccessTime : accessTime(status(entry));
      entry = selected.nextSetBit(entry + 1);
    }
    return times;
  }

  private static long accessTime(Attributes file) {
    long farthest = Long.MAX_VALUE / 1_000_000_000 - 1;
    return Math.max(-farthest, Math.min(file.accessedSeconds(), farthest)) * 1_000_000_000
        + file.accessedNanos();
  }
}
