package dev.nulpad.cli;

import dev.nulpad.FileType;
import dev.nulpad.NativeFiles;
import dev.nulpad.Tree;
import dev.nulpad.internal.base.Escapes;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Locale;

/** Counts a tree with nulpad and with java.nio, and times both. */
final class Survey {
  /** Rounds go on for this long, so that both sides are compiled and the cache is warm. */
  private static final long BUDGET_NANOS = 1_500_000_000;

  private static final int FEWEST_ROUNDS = 2;
  private static final int MOST_ERRORS_SHOWN = 5;

  private record Totals(long entries, long bytes) {}

  private final String root;
  private Tree tree;

  Survey(String root) {
    this.root = root;
  }

  /** Returns whether the two agree. */
  boolean run() throws IOException {
    System.out.println(Escapes.printable(root));
    long ourBest = Long.MAX_VALUE;
    long theirBest = Long.MAX_VALUE;
    Totals ours = null;
    Totals theirs = null;
    long began = System.nanoTime();
    int rounds = 0;
    for (; rounds < FEWEST_ROUNDS || System.nanoTime() - began < BUDGET_NANOS; rounds++) {
      long start = System.nanoTime();
      ours = withNulpad();
      long middle = System.nanoTime();
      theirs = withNio();
      theirBest = Math.min(theirBest, System.nanoTime() - middle);
      ourBest = Math.min(ourBest, middle - start);
    }
    print("nulpad", ours, ourBest, "scan, up to " + NativeFiles.utf8().threads() + " threads");
    print("java.nio", theirs, theirBest, "walkFileTree, 1 thread");
    tree.errors().stream()
        .limit(MOST_ERRORS_SHOWN)
        .forEach(
            error -> System.out.println("  not read: " + Escapes.printable(error.getMessage())));
    if (tree.errors().size() > MOST_ERRORS_SHOWN) {
      System.out.println("  not read: " + (tree.errors().size() - MOST_ERRORS_SHOWN) + " more");
    }
    if (!ours.equals(theirs)) {
      System.out.println(
          "The two DISAGREE. The tree may be changing, or be deeper than java.nio reaches.");
      return false;
    }
    System.out.printf(
        Locale.ROOT,
        "The two agree. nulpad ran at %.1f times java.nio's speed (best of %d rounds each).%n",
        (double) theirBest / ourBest,
        rounds);
    return true;
  }

  private static void print(String name, Totals totals, long nanos, String how) {
    System.out.printf(
        Locale.ROOT,
        "  %-8s  %,d entries  %,d bytes  %9.3f ms  (%s)%n",
        name,
        totals.entries,
        totals.bytes,
        nanos / 1e6,
        how);
  }

  private Totals withNulpad() throws IOException {
    tree = NativeFiles.utf8().scan(root);
    long bytes = 0;
    for (int i = 0; i < tree.size(); i++) {
      bytes += tree.type(i) == FileType.FILE ? tree.fileSize(i) : 0;
    }
    return new Totals(tree.size(), bytes);
  }

  private Totals withNio() throws IOException {
    Path start = Path.of(root);
    Counter counter = new Counter();
    Files.walkFileTree(Files.isSymbolicLink(start) ? start.toRealPath() : start, counter);
    // A scan does not list the root.
    return new Totals(counter.entries - 1, counter.bytes);
  }

  private static final class Counter extends SimpleFileVisitor<Path> {
    long entries;
    long bytes;

    @Override
    public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
      return visitFile(directory, attributes);
    }

    @Override
    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
      bytes += attributes.isRegularFile() ? attributes.size() : 0;
      entries++;
      return FileVisitResult.CONTINUE;
    }

    /** A scan lists a directory that it may not read, so it counts here too. */
    @Override
    public FileVisitResult visitFileFailed(Path file, IOException failure) {
      entries += Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS) ? 1 : 0;
      return FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult postVisitDirectory(Path directory, IOException failure) {
      return FileVisitResult.CONTINUE;
    }
  }
}
