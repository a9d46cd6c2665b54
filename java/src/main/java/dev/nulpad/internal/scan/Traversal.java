package dev.nulpad.internal.scan;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.error.SystemError.EPERM;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.error.SystemFailure;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.scan.ScanFilter.Scope;
import dev.nulpad.internal.scan.TreeCursor.Level;
import dev.nulpad.internal.scan.TreeCursor.Visit;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.DirectoryReader;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.Listing;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.spi.Visitor;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Names;
import dev.nulpad.internal.tree.WorkerPool;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;

/**
 * Visits a tree's entries as a {@link ScanRequest} says, for one scan or one walk. Each entry is
 * reached through its open directory and never by a whole path. So a tree may be deeper than any
 * path, and a directory that is swapped for a link cannot lead the work elsewhere.
 */
public final class Traversal {
  /** The label of the root. */
  static final long ROOT = -1;

  /** In place of a label, keeps the traversal out of a directory. */
  static final long KEEP_OUT = -2;

  // What a step did: nothing, since the end has come; it made no system call; it may have made one.
  static final int DONE = 0;
  static final int FROM_LISTING = 1;
  static final int CALLED = 2;

  private final Engine engine;
  private final Codec codec;
  private final String root;
  private final ScanRequest request;
  private final Filter filter;
  private final boolean follows;

  /** A scan sorts at its end and shares out whole listings. A walk does neither. */
  private boolean isWalk;

  private long rootDevice;

  /** Why the root's ignore file cannot be read, which the last step reports. */
  private Filter.Unreadable atRoot;

  /** Receives what is found. */
  interface Sink {
    /** Returns the label for the entries below it. {@code attributes} is null if none are read. */
    long entry(long parent, Listing entries, int index, int kind, Attributes attributes)
        throws IOException;

    /** Comes before the system calls for an entry. */
    default void beforeCalls() {}

    /** {@code path} starts at the root. */
    void failed(String path, IOException error) throws IOException;
  }

  public Traversal(Engine engine, Codec codec, String root, ScanRequest request) {
    BulkOps.refuseAny(request.skipped(), "skipped", codec);
    this.engine = engine;
    this.codec = codec;
    this.root = root;
    this.request = request;
    this.filter = new Filter(request, engine, codec);
    this.follows = request.has(ScanRequest.FOLLOW_LINKS);
  }

  /** {@code threads} is a limit, or 0 for none. */
  public Entries scan(int threads) throws IOException {
    ProgressMonitor monitor = ProgressMonitor.start(request.progress());
    try {
      return new RowCollector(this, request, codec)
          .run(new WorkerPool.BulkContext(threads, monitor));
    } catch (InterruptedIOException stopped) {
      ProgressMonitor.rethrowIfFromCallback(stopped);
      throw stopped;
    }
  }

  public void walk(Visitor visitor) throws IOException {
    ProgressMonitor.checkInterrupt();
    isWalk = true;
    try (TreeCursor cursor = open()) {
      new Walk(codec, visitor).run(this, cursor, request.progress());
    }
  }

  TreeCursor open() throws IOException {
    try (DirectoryReader dir = engine.bulk(codec, null).openReader(root)) {
      Attributes identity = dir.identity();
      rootDevice = identity.device();
      Visit top = new Visit(null, Place.root(), ROOT, filter.atRoot(), identity, 0);
      Level level = null;
      try {
        if (top.scope().isEntered()) {
          level = read(dir, top, filter.onlyNames(dir, top.scope()));
        }
      } catch (Filter.Unreadable unreadable) {
        atRoot = unreadable;
      }
      if (level == null || request.maxDepth() == 0) {
        level = new Level(top, new Listing(List.of(), codec), null, false);
      }
      return new TreeCursor(dir, level, follows);
    } catch (IOException failure) {
      throw errnos().forUser(failure, ErrorContext.DIRECTORY, root, null);
    }
  }

  /** Visits the next entry. */
  int step(TreeCursor at, Sink sink) throws IOException {
    while (!at.advance()) {
      try {
        if (at.moveOn()) {
          continue;
        }
      } catch (IOException lost) {
        if (!filter.leadsNowhere(lost)) {
          fail(sink, at.visit().place(), lost);
        }
        continue;
      }
      if (atRoot != null) {
        fail(sink, Place.root().below(Ignores.IGNORE_FILE), atRoot.failure());
      }
      return DONE;
    }
    int listed = at.entries().kind(at.index);
    boolean isSure = listed != FileKinds.UNKNOWN && (listed != FileKinds.SYMLINK || !follows);
    Scope below = filter.judge(at, listed == FileKinds.DIRECTORY);
    // What is left out whatever its type costs no stat.
    if (below == null && (isSure || filter.judge(at, true) == null)) {
      return FROM_LISTING;
    } else if (isSure && listed != FileKinds.DIRECTORY && !request.has(ScanRequest.ATTRIBUTES)) {
      sink.entry(at.visit().label(), at.entries(), at.index, listed, null);
      return FROM_LISTING;
    }
    sink.beforeCalls();
    examine(at, sink, listed, below);
    return CALLED;
  }

  /** {@code verdict} is the filter's for the kind that is {@code listed}. */
  private void examine(TreeCursor at, Sink sink, int listed, Scope verdict) throws IOException {
    Scope below = verdict;
    Attributes attributes = null;
    int kind = listed;
    boolean isLink = false;
    try {
      if (request.has(ScanRequest.ATTRIBUTES)) {
        attributes =
            at.dir().stat(at.entries(), at.index, request.has(ScanRequest.CURRENT_ATTRIBUTES));
        kind = attributes.kind();
      } else if (kind == FileKinds.UNKNOWN) {
        kind = at.dir().kind(at.entries(), at.index);
      }
      isLink = kind == FileKinds.SYMLINK;
      Attributes target = isLink && follows ? follow(at) : null;
      if (target != null) {
        kind = target.kind();
        attributes = target;
      }
      if ((kind == FileKinds.DIRECTORY) != (listed == FileKinds.DIRECTORY)) {
        below = filter.judge(at, kind == FileKinds.DIRECTORY);
      }
      if (below != null && target != null) {
        below = filter.judgeTarget(below, at, kind == FileKinds.DIRECTORY);
      }
      if (below != null && filter.hidesAll(below, at)) {
        below = Scope.NOTHING;
      }
      if (below == null || below.isEntered() && filter.isPackage(at)) {
        return;
      }
    } catch (IOException failure) {
      boolean cannotMatter = below == null && !isLink && at.dir().lacksSubdirectories(failure);
      if (!cannotMatter && !errnos().is(failure, ENOENT)) {
        fail(sink, at.entryPlace(), failure);
      }
      return;
    }
    Attributes wanted = request.has(ScanRequest.ATTRIBUTES) ? attributes : null;
    long label = sink.entry(at.visit().label(), at.entries(), at.index, kind, wanted);
    if (label != KEEP_OUT
        && below.isEntered()
        && at.visit().place().depth() + 1 < request.maxDepth()) {
      try {
        if (!request.has(ScanRequest.ONE_FILE_SYSTEM) || isOnRootDevice(at, attributes)) {
          enter(at, label, below, isLink);
        }
      } catch (IOException failure) {
        fail(sink, at.entryPlace(), failure);
      } catch (Filter.Unreadable unreadable) {
        fail(sink, at.entryPlace().below(Ignores.IGNORE_FILE), unreadable.failure());
      }
    }
  }

  /** Null for a link that cannot be followed, which is listed as a link. */
  private Attributes follow(TreeCursor at) throws IOException {
    try {
      return at.dir().statTarget(at.entries(), at.index);
    } catch (IOException failure) {
      if (filter.leadsNowhere(failure)
          || !request.has(ScanRequest.NEEDS_EVERY_TARGET) && errnos().is(failure, EACCES, EPERM)) {
        return null;
      }
      throw failure;
    }
  }

  /** {@code known} is null if the entry's attributes have not been read. */
  private boolean isOnRootDevice(TreeCursor at, Attributes known) throws IOException {
    Attributes attributes = known == null ? at.dir().stat(at.entries(), at.index, false) : known;
    return attributes.device() == rootDevice;
  }

  private void enter(TreeCursor at, long label, Scope scope, boolean isLink)
      throws IOException, Filter.Unreadable {
    Visit parent = at.visit();
    int links = parent.linksFollowed() + (isLink ? 1 : 0);
    List<String> only = filter.onlyNames(at.dir(), scope);
    DirectoryReader child;
    try {
      child = at.dir().enter(at.entries(), at.index, follows, isLink, only != null);
    } catch (IOException failure) {
      if (errnos().is(failure, ENOENT, ENOTDIR, ELOOP)) {
        return;
      }
      throw failure;
    }
    try (DirectoryReader dir = child) {
      Attributes identity = follows ? dir.identity() : null;
      Scope rest = scope;
      // Without a link between them, two directories differ whatever their inode numbers say.
      for (Visit above = links > 0 ? parent : null; above != null; above = above.parent()) {
        if (above.linksFollowed() < links && above.identity().hasInodeOf(identity)) {
          rest = Filter.revisit(rest, above.scope());
          if (rest == null) {
            throw new SystemFailure(ELOOP);
          }
        }
      }
      Level level =
          read(dir, new Visit(parent, at.entryPlace(), label, rest, identity, links), only);
      if (level != null) {
        at.enter(dir, level);
        at.hasCompiled = at.visit().scope().ignores() != rest.ignores();
      }
    }
  }

  /** Lists a directory and reads its own rules. Null if those leave nothing in it. */
  private Level read(DirectoryReader dir, Visit visit, List<String> only)
      throws IOException, Filter.Unreadable {
    boolean sorts = isWalk && request.has(ScanRequest.SORTED);
    if (isWalk && !sorts && only == null && request.git() == null) {
      Listing piece = dir.listMore(TreeCursor.PIECE);
      if (piece != null) {
        return new Level(visit, piece, null, true);
      }
    }
    Listing entries = filter.entriesToVisit(dir, only);
    Scope scope =
        filter.loadRules(dir, visit.place(), visit.scope(), only == null ? entries : null);
    return scope == null
        ? null
        : new Level(visit.with(scope), entries, sorts ? NameOrder.of(entries) : null, false);
  }

  /** An interrupt ends the call. Any other failure concerns one entry. */
  private void fail(Sink sink, Place place, IOException failure) throws IOException {
    if (failure instanceof InterruptedIOException) {
      throw failure;
    }
    String path = place.text();
    sink.failed(
        path, errnos().forUser(failure, ErrorContext.TREE_ENTRY, Names.join(root, path), null));
  }

  private ErrnoTable errnos() {
    return engine.errnos();
  }
}
