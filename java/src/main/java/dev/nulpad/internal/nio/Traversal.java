package dev.nulpad.internal.nio;

import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.ScanRequest;
import dev.nulpad.internal.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** Visits a tree's entries as a {@link ScanRequest} says. Both a scan and a walk drive this. */
final class Traversal {
  private final ScanRequest request;
  private final boolean latin1;
  private final boolean follows;
  private final Set<String> skipped;

  /** Whether each directory is visited in the order of its names' bytes. */
  private final boolean sortsEach;

  private long rootDevice;

  /**
   * What is known of a directory on the way.
   *
   * @param label the sink's own
   * @param identity null unless links are followed
   * @param linksFollowed how many entries on the way here were links
   */
  record Tag(Tag parent, Object label, long[] identity, int linksFollowed) {}

  /** Receives what is found. */
  interface Sink {
    /** Returns the label for the entries below it, or null to keep out of it. */
    Object entry(Object parent, Descent<Tag> at, int kind, long[] words) throws IOException;

    void failed(Failure failure) throws IOException;
  }

  Traversal(ScanRequest request, Set<String> skipped, boolean latin1, boolean sortsEach) {
    this.request = request;
    this.latin1 = latin1;
    this.follows = request.has(ScanRequest.FOLLOW_LINKS);
    this.skipped = skipped;
    this.sortsEach = sortsEach;
  }

  Descent<Tag> open(Path root, Object label) throws IOException {
    try (Dir dir = Dir.open(root)) {
      long[] identity = dir.identity();
      rootDevice = identity[Words.DEVICE];
      List<Path> names = request.maxDepth() == 0 ? List.of() : list(dir);
      return new Descent<>(dir, names, new Tag(null, label, identity, 0), follows);
    }
  }

  /** Takes one step. False at the end. */
  boolean step(Descent<Tag> descent, Sink sink) throws IOException {
    int step = descent.advance();
    if (step == Descent.ENTRY) {
      visit(descent, sink);
    } else if (step == Descent.LOST) {
      sink.failed(new Failure(descent.directoryPlace(), descent.failure));
    }
    return step != Descent.DONE;
  }

  private void visit(Descent<Tag> at, Sink sink) throws IOException {
    long[] words = null;
    int kind;
    boolean isLink;
    try {
      if (request.has(ScanRequest.ATTRIBUTES)) {
        words = at.dir().words(at.name(), false);
      }
      kind = words == null ? at.dir().kind(at.name(), false) : Metadata.kind(words);
      isLink = kind == Kinds.SYMLINK;
      long[] target = isLink && follows ? follow(at) : null;
      if (target != null) {
        kind = Metadata.kind(target);
        words = words == null ? null : target;
      }
    } catch (IOException failure) {
      if (!Errors.is(failure, "ENOENT")) {
        sink.failed(new Failure(at.entryPlace(), failure));
      }
      return;
    }
    if (kind == Kinds.DIRECTORY && skipped.contains(Host.NAMES.text(at.name(), latin1))) {
      return;
    }
    Object label = sink.entry(at.tag().label, at, kind, words);
    if (label != null
        && kind == Kinds.DIRECTORY
        && at.directoryPlace().depth() + 1 < request.maxDepth()) {
      try {
        enter(at, label, isLink);
      } catch (IOException failure) {
        sink.failed(new Failure(at.entryPlace(), failure));
      }
    }
  }

  /** Null for a link that cannot be followed, which is listed as a link. */
  private static long[] follow(Descent<Tag> at) throws IOException {
    try {
      return at.dir().words(at.name(), true);
    } catch (IOException failure) {
      if (Errors.leadsNowhere(failure) || Errors.is(failure, "EACCES", "EPERM")) {
        return null;
      }
      throw failure;
    }
  }

  private void enter(Descent<Tag> at, Object label, boolean isLink) throws IOException {
    Tag parent = at.tag();
    int links = parent.linksFollowed + (isLink ? 1 : 0);
    Dir child;
    long[] identity = null;
    try {
      if (follows || request.has(ScanRequest.ONE_FILE_SYSTEM)) {
        identity = at.dir().words(at.name(), true);
      }
      if (request.has(ScanRequest.ONE_FILE_SYSTEM) && identity[Words.DEVICE] != rootDevice) {
        return;
      }
      child = at.dir().child(at.name(), follows);
    } catch (IOException failure) {
      if (Errors.is(failure, "ENOENT", "ENOTDIR", "ELOOP")) {
        return;
      }
      throw failure;
    }
    try (child) {
      // Without a link between them, two directories differ whatever their inode numbers say.
      for (Tag above = links > 0 ? parent : null; above != null; above = above.parent) {
        if (above.linksFollowed < links && Metadata.sameInode(above.identity, identity)) {
          throw Errors.of("ELOOP");
        }
      }
      at.enter(child, list(child), new Tag(parent, label, identity, links));
    }
  }

  private List<Path> list(Dir dir) throws IOException {
    List<Path> names = dir.list();
    if (sortsEach) {
      names.sort(Comparator.comparing(Host.NAMES::bytes, Arrays::compareUnsigned));
    }
    return names;
  }
}
