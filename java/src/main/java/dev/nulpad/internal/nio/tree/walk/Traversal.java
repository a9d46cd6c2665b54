package dev.nulpad.internal.nio.tree.walk;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.EPERM;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.WindowsListing;
import dev.nulpad.internal.nio.tree.Failure;
import dev.nulpad.internal.nio.tree.Place;
import dev.nulpad.internal.nio.tree.TreeCursor;
import dev.nulpad.internal.spi.ScanFilter.Scope;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Visits a tree's entries as a {@link ScanRequest} says. Both a scan and a walk drive this. */
public final class Traversal {
  private final ScanRequest request;
  private final Filter filter;
  private final boolean follows;

  /** Whether each directory is visited in the order of its names' bytes. */
  private final boolean sortsEach;

  private long rootDevice;

  /** What the first step reports. */
  private Failure atRoot;

  /**
   * What is known of a directory on the way.
   *
   * @param label what the sink returned for this directory
   * @param identity null unless links are followed
   * @param linksFollowed how many entries on the way here were links
   * @param listing null on other systems than Windows
   */
  public record Tag(
      Tag parent,
      Object label,
      Scope scope,
      Attributes identity,
      int linksFollowed,
      WindowsListing listing) {}

  /** Receives what is found. */
  interface Sink {
    /** Returns the label for the entries below it, or null to keep out of it. */
    Object entry(Object parent, Path name, int kind, Attributes attributes) throws IOException;

    void failed(Failure failure) throws IOException;
  }

  public Traversal(ScanRequest request, NameCodec codec, boolean sortsEach) {
    this.request = request;
    this.filter = new Filter(request, codec);
    this.follows = request.has(ScanRequest.FOLLOW_LINKS);
    this.sortsEach = sortsEach;
  }

  public TreeCursor<Tag> open(Path root, Object label) throws IOException {
    WindowsListing listing = WindowsListing.isAvailable() ? WindowsListing.of(root) : null;
    try (OpenDirectory dir =
        listing == null ? OpenDirectory.anchor(root) : OpenDirectory.byPath(root)) {
      Attributes identity = listing == null ? dir.identity() : listing.identity();
      rootDevice = identity.device();
      List<Path> names = List.of();
      Scope scope = null;
      try {
        scope = filter.atRoot();
        if (scope.isEntered()) {
          List<Path> only = filter.onlyNames(scope);
          List<Path> all = ordered(namesToVisit(dir, listing, only));
          scope = filter.loadRules(dir, Place.root(), scope, only == null ? all : null);
          names = scope == null || request.maxDepth() == 0 ? names : all;
        }
      } catch (Filter.Unreadable unreadable) {
        atRoot = unreadable.below(Place.root());
      }
      return new TreeCursor<>(
          dir, names, new Tag(null, label, scope, identity, 0, listing), follows);
    }
  }

  /** Takes one step. False at the end. */
  boolean step(TreeCursor<Tag> cursor, Sink sink) throws IOException {
    TreeCursor.Step step = cursor.advance();
    if (step == TreeCursor.Step.ENTRY) {
      visit(cursor, sink);
    } else if (step == TreeCursor.Step.LOST) {
      sink.failed(new Failure(cursor.directoryPlace(), cursor.failure));
    } else if (atRoot != null) {
      sink.failed(atRoot);
    }
    return step != TreeCursor.Step.DONE;
  }

  private void visit(TreeCursor<Tag> at, Sink sink) throws IOException {
    Scope scope = at.tag().scope;
    Scope below = filter.judge(scope, at.name(), false);
    // What is left out whatever its type costs no stat.
    if (below == null && filter.judge(scope, at.name(), true) == null) {
      return;
    }
    Attributes attributes = null;
    int kind;
    boolean isLink = false;
    try {
      attributes = request.has(ScanRequest.ATTRIBUTES) ? ownAttributes(at) : null;
      kind = attributes == null ? ownKind(at) : attributes.kind();
      isLink = kind == FileKinds.SYMLINK;
      Attributes target = isLink && follows ? follow(at) : null;
      if (target != null) {
        kind = target.kind();
        attributes = attributes == null ? null : target;
      }
      below = kind == FileKinds.DIRECTORY ? filter.judge(scope, at.name(), true) : below;
      if (below != null && target != null) {
        below = filter.judgeTarget(below, at.entryPlace(), kind == FileKinds.DIRECTORY);
      }
      if (below != null && Filter.hidesAll(below, at.dir(), at.name())) {
        below = Scope.NOTHING;
      }
      if (below == null || below.isEntered() && filter.isPackage(at.dir(), at.name())) {
        return;
      }
    } catch (InterruptedIOException interrupted) {
      throw interrupted;
    } catch (IOException failure) {
      boolean cannotMatter = below == null && !isLink && isInFlatClosedDirectory(at, failure);
      if (!cannotMatter && !Errors.is(failure, ENOENT)) {
        sink.failed(new Failure(at.entryPlace(), failure));
      }
      return;
    }
    Object label = sink.entry(at.tag().label, at.name(), kind, attributes);
    if (label != null
        && below.isEntered()
        && at.directoryPlace().depth() + 1 < request.maxDepth()) {
      try {
        enter(at, label, below, isLink);
      } catch (InterruptedIOException interrupted) {
        throw interrupted;
      } catch (IOException failure) {
        sink.failed(new Failure(at.entryPlace(), failure));
      } catch (Filter.Unreadable unreadable) {
        sink.failed(unreadable.below(at.entryPlace()));
      }
    }
  }

  private Attributes ownAttributes(TreeCursor<Tag> at) throws IOException {
    WindowsListing listing = at.tag().listing;
    return listing == null
        ? at.dir().attributes(at.name(), false)
        : listing.attributes(at.name(), request.has(ScanRequest.CURRENT_ATTRIBUTES));
  }

  private static int ownKind(TreeCursor<Tag> at) throws IOException {
    WindowsListing listing = at.tag().listing;
    return listing == null ? at.dir().kind(at.name(), false) : listing.kind(at.name());
  }

  /**
   * Whether the entry's directory may be listed but not searched, and has no subdirectory. java.nio
   * cannot learn an entry's type there, but each subdirectory would add to the link count of 2.
   */
  private static boolean isInFlatClosedDirectory(TreeCursor<Tag> at, IOException failure) {
    try {
      Attributes attributes = Errors.is(failure, EACCES) ? Metadata.of(at.dir().path, true) : null;
      return attributes != null
          && attributes.linkCount() == 2
          && attributes.hasInodeOf(at.dir().identity());
    } catch (IOException unknown) {
      return false;
    }
  }

  /** Null for a link that cannot be followed, which is listed as a link. */
  private Attributes follow(TreeCursor<Tag> at) throws IOException {
    try {
      return at.dir().attributes(at.name(), true);
    } catch (IOException failure) {
      if (Errors.leadsNowhere(failure)
          || !request.has(ScanRequest.NEEDS_EVERY_TARGET) && Errors.is(failure, EACCES, EPERM)) {
        return null;
      }
      throw failure;
    }
  }

  private void enter(TreeCursor<Tag> at, Object label, Scope scope, boolean isLink)
      throws IOException, Filter.Unreadable {
    Tag parent = at.tag();
    int links = parent.linksFollowed + (isLink ? 1 : 0);
    List<Path> only = filter.onlyNames(scope);
    // On Windows only a link leads to another device.
    if (request.has(ScanRequest.ONE_FILE_SYSTEM)
        && (isLink || parent.listing == null)
        && at.dir().attributes(at.name(), true).device() != rootDevice) {
      return;
    }
    OpenDirectory child;
    WindowsListing listing = null;
    try {
      if (parent.listing == null) {
        child = at.dir().child(at.name(), follows);
      } else {
        listing = parent.listing.below(at.name(), isLink);
        child = OpenDirectory.byPath(at.dir().path.resolve(at.name()));
      }
    } catch (IOException failure) {
      if (Errors.is(failure, ENOENT, ENOTDIR, ELOOP)) {
        return;
      } else if (only == null) {
        throw failure;
      }
      child = OpenDirectory.anchor(at.dir().path.resolve(at.name()));
    }
    try (OpenDirectory dir = child) {
      Attributes identity = !follows ? null : listing == null ? dir.identity() : listing.identity();
      Scope rest = scope;
      // Without a link between them, two directories differ whatever their inode numbers say.
      for (Tag above = links > 0 ? parent : null; above != null; above = above.parent) {
        if (above.linksFollowed < links && above.identity.hasInodeOf(identity)) {
          rest = Filter.revisit(rest, above.scope);
          if (rest == null) {
            throw Errors.of(ELOOP);
          }
        }
      }
      List<Path> names = ordered(namesToVisit(dir, listing, only));
      Scope settled = filter.loadRules(dir, at.entryPlace(), rest, only == null ? names : null);
      if (settled != null) {
        at.enter(dir, names, new Tag(parent, label, settled, identity, links, listing));
      }
    }
  }

  /** {@code only} is null unless a few names alone can match. */
  private static List<Path> namesToVisit(OpenDirectory dir, WindowsListing listing, List<Path> only)
      throws IOException {
    if (only == null) {
      return listing == null ? dir.list() : listing.names();
    }
    try {
      return Filter.mayBeRespelled(dir, only) ? dir.list() : only;
    } catch (AccessDeniedException onlySearchable) {
      return only;
    }
  }

  private List<Path> ordered(List<Path> names) {
    if (sortsEach) {
      names.sort(Comparator.comparing(Host.NAMES::bytes, Arrays::compareUnsigned));
    }
    return names;
  }
}
