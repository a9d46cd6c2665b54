package dev.nulpad.internal.nio;

import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.Plan;
import dev.nulpad.internal.Words;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** Makes a directory hold exactly a plan. */
final class Sync extends Builder {
  private final Resolver resolver = new Resolver(true);
  private final Duplicate duplicate = new Duplicate(false, true, false);

  /** Whether something was listed under a node's name. Set before the node is handed to a job. */
  private final boolean[] isListed;

  private final LongAdder kept = new LongAdder();
  private final LongAdder made = new LongAdder();
  private final LongAdder removed = new LongAdder();

  /** How many entries were kept, made and removed, and the first failure or null. */
  record Outcome(long[] counts, Failure failure) {}

  private Sync(Blueprint blueprint, Dir root) throws IOException {
    super(blueprint, root);
    isListed = new boolean[blueprint.size()];
  }

  static Outcome run(Path path, Plan plan, Crew.Control control) throws IOException {
    Blueprint blueprint = new Blueprint(plan);
    for (int node = 1; Host.IS_WINDOWS && node < blueprint.size(); node++) {
      // Refuses a name that Windows cannot have, before anything is touched.
      blueprint.name(node);
    }
    if (Deletion.isNamed(path, ".", "..")) {
      Deletion.refuseRoot(path, Metadata.of(path, false), ".", "..");
    } else if (Metadata.orNull(path, false) == null) {
      Calls.mkdirs(path, 0777);
    }
    Deletion.Root opened = Deletion.openRoot(path);
    if (opened == null) {
      throw Errors.of("ENOENT");
    }
    try (Dir root = opened.dir()) {
      Sync sync = new Sync(blueprint, root);
      sync.takeStock(Blueprint.ROOT, root, opened.mode(), control::ask);
      Failure failure = sync.run(control, null);
      return new Outcome(
          new long[] {sync.kept.sum(), sync.made.sum(), sync.removed.sum()}, failure);
    }
  }

  /** Notes what a directory holds of its plan, and removes the rest. */
  private void takeStock(int node, Dir dir, int mode, Contents.Tick tick) throws IOException {
    if ((mode & 0700) != 0700) {
      Metadata.tolerating(() -> Fence.unlock(dir));
    }
    // As text, because a Windows path would equal one in another case.
    Map<String, Integer> wanted = new HashMap<>();
    for (int position = blueprint.firstChild(node);
        position < blueprint.firstChild(node + 1);
        position++) {
      wanted.put(
          resolver.text(blueprint.name(blueprint.childAt(position))), blueprint.childAt(position));
    }
    for (Path name : dir.list()) {
      Integer child = wanted.get(resolver.text(name));
      if (child == null) {
        remove(node, dir, name, tick);
      } else {
        isListed[child] = true;
      }
    }
  }

  /** False, with the failure noted, if something of it stays. */
  private boolean remove(int parent, Dir dir, Path name, Contents.Tick tick) throws IOException {
    Failure failure = new Deletion(fence).deleteEntry(dir, name, removed, tick);
    if (failure != null) {
      note(new Failure(failure.place().under(blueprint.place(parent)), failure.cause()));
    }
    return failure == null;
  }

  @Override
  boolean stopsAtFailure() {
    return false;
  }

  @Override
  Site make(int node, Path name, Site site, Contents.Tick tick) throws IOException {
    Dir dir = site.target();
    int kind = blueprint.kind(node);
    String argument = blueprint.argument(node);
    Path other =
        kind == Plan.SYMLINK
            ? resolver.linkTarget(argument)
            : argument.isEmpty()
                ? null
                : resolver.resolve(argument, resolver.parse(argument), Resolver.LOOKS_UP);
    long[] source =
        kind == Plan.COPY || kind == Plan.HARD_LINK
            ? Metadata.exactly(other, kind == Plan.COPY)
            : null;
    if (kind == Plan.COPY) {
      if (Metadata.kind(source) != Kinds.FILE) {
        throw Errors.of(Metadata.kind(source) == Kinds.DIRECTORY ? "EISDIR" : "EINVAL");
      }
      source[Words.MODE_AND_LINKS] &= ~07000;
    }
    long[] found = isListed[node] ? dir.wordsOrNull(name) : null;
    boolean isRight = found != null && isRight(kind, dir, name, found, other, source, tick);
    if (!isRight) {
      if (found != null && !remove(blueprint.parent(node), dir, name, tick)) {
        return null;
      }
      place(dir, name, path -> create(kind, path, other, source, tick));
    }
    (isRight ? kept : made).increment();
    if (kind != Plan.DIRECTORY) {
      return null;
    }
    try (Dir target = fence.open(dir, name)) {
      if (isRight) {
        takeStock(node, target, Metadata.mode(found), tick);
      }
      return new Site(target.hold(), null);
    }
  }

  private void create(int kind, Path path, Path other, long[] source, Contents.Tick tick)
      throws IOException {
    switch (kind) {
      case Plan.DIRECTORY -> Calls.mkdir(path, 0777);
      case Plan.SYMLINK -> Calls.symlink(path, other);
      case Plan.HARD_LINK -> Calls.link(path, other);
      case Plan.EMPTY_FILE -> Files.createFile(path);
      default -> {
        try (Dir from = Dir.anchor(Host.parentOf(other))) {
          duplicate.leaf(from, other.getFileName(), true, source, path, tick);
        }
      }
    }
  }

  private static boolean isRight(
      int kind, Dir dir, Path name, long[] found, Path other, long[] source, Contents.Tick tick)
      throws IOException {
    // Another name for it could be in someone's cache.
    boolean isOwnFile =
        Metadata.kind(found) == Kinds.FILE && found[Words.MODE_AND_LINKS] >>> 32 == 1;
    try {
      return switch (kind) {
        case Plan.DIRECTORY -> Metadata.kind(found) == Kinds.DIRECTORY;
        case Plan.SYMLINK ->
            Metadata.kind(found) == Kinds.SYMLINK
                && Calls.readlink(dir.path.resolve(name)).equals(other);
        case Plan.HARD_LINK ->
            Host.IS_WINDOWS
                ? Metadata.kind(found) == Kinds.FILE
                    && Files.isSameFile(dir.path.resolve(name), other)
                : Metadata.isSameFile(found, source);
        case Plan.EMPTY_FILE ->
            isOwnFile
                && found[Words.SIZE] == 0
                && (Metadata.mode(found) & (Host.HAS_MODES ? 07700 : 0600)) == 0600;
        default -> {
          if (!isOwnFile
              || found[Words.SIZE] != source[Words.SIZE]
              || Metadata.mode(found) != Metadata.mode(source)) {
            yield false;
          }
          // Times prove nothing: an action can set them.
          try (SeekableByteChannel original = Files.newByteChannel(other);
              SeekableByteChannel copy = dir.read(name, false)) {
            yield Contents.holdTheSame(original, copy, tick);
          }
        }
      };
    } catch (FileSystemException unreadable) {
      // It is made again, which reports what lasts.
      return false;
    }
  }

  @Override
  void finish(int node, Site site) {}
}
