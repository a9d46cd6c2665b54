package dev.nulpad;

import dev.nulpad.Failures.Subject;
import dev.nulpad.TreeVisitor.Action;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** The Java half of the calls on whole trees. */
final class Trees {
  private Trees() {}

  static Tree scan(NativeFiles files, String root, ScanOptions options) throws IOException {
    NativeStrings skipped = skipped(files, options);
    Watch watch = Watch.start(options.progress);
    Object[] out = new Object[Tree.RESULTS];
    files.call(
        Subject.DIRECTORY,
        root,
        (dir, path) ->
            Native.scan(
                path,
                options.flags,
                options.maxDepth,
                skipped.runs(),
                files.threads(),
                watch,
                out));
    Reference.reachabilityFence(skipped);
    return new Tree(out, root, files.encoding());
  }

  static void walk(NativeFiles files, String root, ScanOptions options, TreeVisitor visitor)
      throws IOException {
    Walk walk =
        new Walk(root, files.encoding(), options, Objects.requireNonNull(visitor, "visitor"));
    NativeStrings skipped = skipped(files, options);
    Watch.checkInterrupt();
    long handle =
        files.call(
            Subject.DIRECTORY,
            root,
            (dir, path) -> Native.walkOpen(path, options.flags, options.maxDepth, skipped.runs()));
    try {
      Reference.reachabilityFence(skipped);
      walk.run(handle);
    } finally {
      Native.walkClose(handle);
    }
  }

  static void delete(NativeFiles files, String root, boolean keepRoot) throws IOException {
    if (root.isEmpty()) {
      throw Failures.invalid(root, "refusing to delete the empty path");
    }
    Watch watch = Watch.start(null);
    Object[] out = new Object[1];
    files.call(
        Subject.DIRECTORY,
        root,
        (dir, path) -> Native.deleteTree(path, keepRoot, files.threads(), watch, out));
    for (IOException failure : failures((byte[]) out[0], root, files.encoding())) {
      throw failure;
    }
  }

  private static NativeStrings skipped(NativeFiles files, ScanOptions options) {
    return NativeStrings.ofPaths(
        options.skipped.toArray(new String[0]), files.encoding(), "skipped");
  }

  /** Reads the records of {@code bulk.rs}: minus an errno, then a path below the root. */
  static List<IOException> failures(byte[] records, String root, Encoding encoding) {
    List<IOException> failures = new ArrayList<>();
    for (ByteBuffer rest = reader(records); rest.hasRemaining(); ) {
      failures.add(failure(rest.getInt(), root, text(rest, encoding)));
    }
    return failures;
  }

  private static IOException failure(int status, String root, String path) {
    String file = path.isEmpty() || root.endsWith("/") ? root + path : root + "/" + path;
    return Failures.of(status, Subject.TREE_ENTRY, file, null);
  }

  private static ByteBuffer reader(byte[] records) {
    return ByteBuffer.wrap(records).order(ByteOrder.nativeOrder());
  }

  private static String text(ByteBuffer rest, Encoding encoding) {
    int length = rest.getInt();
    int start = rest.position();
    rest.position(start + length);
    return Transcoder.decode(rest.array(), start, length, encoding);
  }

  /** Feeds the batches of {@code walk.rs} to a visitor. */
  private static final class Walk {
    private final String root;
    private final Encoding encoding;
    private final ScanOptions options;
    private final TreeVisitor visitor;
    private final StringBuilder path = new StringBuilder();

    /** For each depth, where the names of that depth start in {@link #path}. */
    private int[] nameStarts = new int[16];

    private long visited;

    Walk(String root, Encoding encoding, ScanOptions options, TreeVisitor visitor) {
      this.root = root;
      this.encoding = encoding;
      this.options = options;
      this.visitor = visitor;
    }

    void run(long handle) throws IOException {
      Object[] out = new Object[1];
      Action last = Action.CONTINUE;
      for (long more = 1; more != 0; ) {
        // A batch ends at each directory, so only its last action can concern one.
        more =
            Failures.check(
                Native.walkNext(handle, last == Action.SKIP, out), Subject.DIRECTORY, root, null);
        for (ByteBuffer rest = reader((byte[]) out[0]); rest.hasRemaining(); ) {
          Watch.checkInterrupt();
          last = deliver(rest);
          if (last == Action.STOP) {
            return;
          }
        }
        if (options.progress != null) {
          options.progress.accept(visited);
        }
      }
    }

    private Action deliver(ByteBuffer rest) throws IOException {
      int depthOrStatus = rest.getInt();
      String name = text(rest, encoding);
      if (depthOrStatus < 0) {
        visitor.failed(failure(depthOrStatus, root, name));
        return Action.CONTINUE;
      }
      FileType type = FileType.ofKind(rest.get());
      Stat stat = null;
      if (options.hasAttributes()) {
        stat = new Stat(rest, rest.position());
        rest.position(rest.position() + Stat.WORDS * Long.BYTES);
      }
      visited++;
      Action action = visitor.visit(pathOf(depthOrStatus, name), type, stat);
      return Objects.requireNonNull(action, "The visitor returned null");
    }

    private String pathOf(int depth, String name) {
      if (depth + 1 == nameStarts.length) {
        nameStarts = Arrays.copyOf(nameStarts, 2 * nameStarts.length);
      }
      path.setLength(nameStarts[depth]);
      String whole = path.append(name).toString();
      nameStarts[depth + 1] = path.append('/').length();
      return whole;
    }
  }
}
