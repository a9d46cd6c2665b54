package dev.nulpad.internal.aliases;

import dev.nulpad.internal.paths.PathSplitter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A map whose keys are entries that exist, however they were reached. A lookup compares only those
 * with the same inode number or a like path, so that many lookups in many entries stay cheap.
 */
public final class EntryMap<V> {
  private final Aliases aliases;
  private final Map<Long, List<Map.Entry<PathTracer.Node, V>>> buckets = new HashMap<>();

  public EntryMap(Aliases aliases) {
    this.aliases = aliases;
  }

  public boolean isEmpty() {
    return buckets.isEmpty();
  }

  public void put(PathTracer.Node entry, V value) throws IOException {
    for (long hash : hashes(entry)) {
      buckets.computeIfAbsent(hash, absent -> new ArrayList<>(1)).add(Map.entry(entry, value));
    }
  }

  /** Null if it has no such entry. */
  public V get(PathTracer.Node entry) throws IOException {
    for (long hash : entry.status == null ? new long[0] : hashes(entry)) {
      for (Map.Entry<PathTracer.Node, V> known : buckets.getOrDefault(hash, List.of())) {
        if (aliases.isSameEntry(known.getKey(), entry)) {
          return known.getValue();
        }
      }
    }
    return null;
  }

  private static long[] hashes(PathTracer.Node entry) throws IOException {
    boolean sharesInode =
        entry.name != null
            && (Aliases.hasParentsInode(entry)
                || !entry.mayBeDirectory() && entry.status.linkCount() > 1);
    long name = sharesInode ? PathSplitter.folded(entry.name).hashCode() : 0;
    return new long[] {entry.pathHash, entry.status.inode() ^ name << 32};
  }
}
