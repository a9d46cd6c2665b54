package dev.nulpad.internal.nio;

import dev.nulpad.internal.Entries;
import dev.nulpad.internal.ErrnoTable;
import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.Plan;
import dev.nulpad.internal.ScanRequest;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** Fills a directory from a scan of another. */
final class TreeCopy extends Builder {
  private final Duplicate duplicate;
  private final boolean replaces;

  /** Each directory's attributes from before it was read. */
  private final Map<Integer, long[]> originals;

  /** The modes of the directories that were there already. */
  private final Map<Integer, Integer> merged = new ConcurrentHashMap<>();

  private TreeCopy(
      Plan plan, Map<Integer, long[]> originals, Dir root, Duplicate duplicate, boolean replaces)
      throws IOException {
    super(new Blueprint(plan), root);
    this.originals = originals;
    this.duplicate = duplicate;
    this.replaces = replaces;
  }

  /** A source directory as it was scanned. */
  record Snapshot(Path path, long[] root, Entries entries, Failure failure) {
    static Snapshot take(Path path, ScanRequest request, boolean latin1, Crew.Control control)
        throws IOException {
      long[] root = Metadata.of(path, true);
      ScanRequest whole = request.with(ScanRequest.ATTRIBUTES | ScanRequest.SORTED, true);
      Scan scan = new Scan(new Traversal(whole, latin1, false), "", latin1);
      return new Snapshot(path, root, scan.run(path, whole, control), scan.firstFailure());
    }

    long[] words(int entry) {
      return Stream.of(entries.columns()).mapToLong(column -> column[entry]).toArray();
    }

    /** Refuses a target that is this directory or lies in it, also by way of a bind mount. */
    void refuseIfAround(Path target) throws IOException {
      List<long[]> around = new ArrayList<>();
      for (Path above = Host.real(Host.parentOf(target));
          above != null;
          above = above.getParent()) {
        around.add(Metadata.of(above, true));
      }
      around.addAll(Stream.ofNullable(Metadata.orNull(target, false)).toList());
      for (int entry = -1; entry < entries.kinds().length; entry++) {
        long[] directory =
            entry < 0 ? root : entries.kinds()[entry] == Kinds.DIRECTORY ? words(entry) : null;
        if (directory != null
            && around.stream().anyMatch(above -> Metadata.isSameFile(above, directory))) {
          throw Errors.of("EINVAL", ErrnoTable.INTO_ITSELF);
        }
      }
    }
  }

  /** Returns the first failure below the root, or null. {@code matches} is asked of directories. */
  static Failure copy(
      Snapshot snapshot,
      IntPredicate matches,
      Path target,
      Duplicate duplicate,
      boolean replaces,
      Crew.Control control)
      throws IOException {
    if (snapshot.failure != null) {
      return snapshot.failure;
    }
    for (int entry = 0; entry < snapshot.entries.kinds().length; entry++) {
      int kind = snapshot.entries.kinds()[entry];
      if (kind != Kinds.FILE && kind != Kinds.DIRECTORY && kind != Kinds.SYMLINK) {
        Path path = new Resolver(true).parse(snapshot.entries.path(entry, true));
        return new Failure(Descent.Place.root().below(path), Duplicate.cannotMakeSpecial());
      }
    }
    Map<Integer, long[]> originals = new HashMap<>(Map.of(Blueprint.ROOT, snapshot.root));
    Plan plan = plan(snapshot, matches, originals);
    long[] existing = Metadata.orNull(target, false);
    boolean merges = existing != null && Metadata.kind(existing) == Kinds.DIRECTORY;
    if (existing != null && !replaces) {
      throw Errors.of("EEXIST");
    } else if (!merges) {
      if (existing != null) {
        Calls.remove(target, Kinds.FILE);
      }
      duplicate.directory(snapshot.path, snapshot.root, target);
    }
    try (Dir source = Dir.open(snapshot.path);
        Dir root = Deletion.openUnlocking(target, Metadata.of(target, false))) {
      TreeCopy copy = new TreeCopy(plan, originals, root, duplicate, replaces);
      if (merges) {
        copy.merge(Blueprint.ROOT, root, existing);
      }
      return copy.run(control, source);
    }
  }

  /** Leaves out directories that neither match nor hold a match. */
  private static Plan plan(
      Snapshot snapshot, IntPredicate matches, Map<Integer, long[]> originals) {
    Entries entries = snapshot.entries;
    int count = entries.kinds().length;
    // The node of each entry, or 0 for none.
    int[] nodes = new int[count];
    for (int entry = count - 1; entry >= 0; entry--) {
      if (nodes[entry] != 0 || entries.kinds()[entry] != Kinds.DIRECTORY || matches.test(entry)) {
        nodes[entry] = 1;
        nodes[Math.max(entries.parents()[entry], 0)] |= entries.parents()[entry] < 0 ? 0 : 1;
      }
    }
    StringBuilder text = new StringBuilder("\0\0");
    int[] parents = new int[count + 1];
    byte[] kinds = new byte[count + 1];
    int size = 1;
    for (int entry = 0; entry < count; entry++) {
      if (nodes[entry] != 0) {
        nodes[entry] = size++;
        text.append(entries.name(entry, true)).append("\0\0");
        parents[nodes[entry]] = entries.parents()[entry] < 0 ? 0 : nodes[entries.parents()[entry]];
        kinds[nodes[entry]] =
            (byte) (entries.kinds()[entry] == Kinds.DIRECTORY ? Plan.DIRECTORY : Plan.COPY);
        if (entries.kinds()[entry] == Kinds.DIRECTORY) {
          originals.put(nodes[entry], snapshot.words(entry));
        }
      }
    }
    return new Plan(
        text.toString().getBytes(StandardCharsets.ISO_8859_1), Arrays.copyOf(parents, size), kinds);
  }

  @Override
  boolean stopsAtFailure() {
    return true;
  }

  @Override
  Site make(int node, Path name, Site site, Contents.Tick tick) throws IOException {
    if (blueprint.kind(node) != Plan.DIRECTORY) {
      long[] original = site.source().words(name, false);
      place(
          site.target(),
          name,
          path -> duplicate.leaf(site.source(), name, false, original, path, tick));
      return null;
    }
    try (Dir source = site.source().child(name, false)) {
      long[] existing = replaces ? site.target().wordsOrNull(name) : null;
      boolean merges = existing != null && Metadata.kind(existing) == Kinds.DIRECTORY;
      if (!merges) {
        place(
            site.target(),
            name,
            path -> duplicate.directory(source.path, originals.get(node), path));
      } else if (Metadata.isSameFile(existing, originals.get(Blueprint.ROOT))) {
        // The source lies in the target, and the copy has come round to it.
        throw Errors.of("EINVAL");
      }
      try (Dir target = fence.open(site.target(), name)) {
        if (merges) {
          merge(node, target, existing);
        }
        return new Site(target.hold(), source.hold());
      }
    }
  }

  private void merge(int node, Dir target, long[] existing) throws IOException {
    merged.put(node, Metadata.mode(existing));
    if ((Metadata.mode(existing) & 0700) != 0700) {
      Metadata.tolerating(() -> Fence.unlock(target));
    }
  }

  @Override
  void finish(int node, Site site) throws IOException {
    long[] original = originals.get(node);
    Dir target = site.target();
    if (duplicate.flushes()) {
      target.flush();
    }
    if (duplicate.keepsAttributes()) {
      target.setTimes(Metadata.modified(original), Metadata.accessed(original));
    }
    int mode =
        duplicate.keepsAttributes()
            ? Metadata.mode(original)
            : merged.getOrDefault(node, Metadata.mode(original));
    if (mode != target.mode()) {
      Metadata.tolerating(() -> target.chmod(mode));
    }
  }
}
