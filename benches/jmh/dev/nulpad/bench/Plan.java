package dev.nulpad.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;

/** Every comparison of the suite. The benchmarks that run are those that these name. */
final class Plan {
  /** The table that has a column for each peer. */
  static final String GRID = "Strings by script and length";

  static final String SQLITE = "SQLite, a million rows in memory";

  private static final String BAZEL = "Bazel " + Bazel.VERSION + "'s";

  /** Not Bazel's code: the same JNI calls as its helper makes for a Latin-1 string. */
  private static final String BAZEL_STEPS = BAZEL + " steps, in Rust";

  /** A panel of the chart. */
  enum Topic {
    STRINGS("Strings"),
    FILES("Files"),
    CHANGES("Changes");

    final String title;

    Topic(String title) {
      this.title = title;
    }
  }

  /** {@code scale} multiplies the peer's time. */
  record Comparison(
      Topic topic,
      String table,
      String work,
      String peer,
      Case theirs,
      Case ours,
      int scale,
      boolean isHeadline) {}

  private final List<Comparison> all = new ArrayList<>();
  private Topic topic;
  private String table;
  private String work;
  private String ours;
  private String parameters;

  private Plan() {}

  static List<Comparison> comparisons() {
    Plan plan = new Plan();
    plan.topic = Topic.STRINGS;
    plan.strings();
    plan.stringRoutes();
    plan.stringGrid();
    plan.stringLists();
    plan.sqlite();
    plan.topic = Topic.FILES;
    plan.singleCalls();
    plan.trees();
    plan.shallow();
    plan.globs();
    plan.building();
    plan.topic = Topic.CHANGES;
    plan.changes();
    plan.topic = Topic.FILES;
    plan.waiting();
    plan.fallback();
    plan.scaling();
    plan.start();
    return plan.all;
  }

  private void strings() {
    table = "Strings to and from a native call";
    work("`StringScope`, 96 ASCII characters", "Convert.nulpad", text("ascii", 96));
    headline("`GetStringUTFChars`", "utfChars");
    headline("`getBytes`, copy, terminate", "getBytes");
    headline("LWJGL's `MemoryStack`", "memoryStack");
    against("`MemoryStack`, told that it is ASCII", "memoryStackAscii");
    against(BAZEL_STEPS, "bazelMethod");
    headline("FFM, confined arena", "ffmConfined");
    against("FFM, reused segment", "ffmReused");
    against("an empty JNI call", "emptyCall");
    work("the same into an FFM call", "Convert.ffmNulpad", text("ascii", 96));
    against("FFM, confined arena", "ffmConfined");
    work("`StringScope`, 96 CJK characters", "Convert.nulpad", text("cjk", 96));
    headline("`getBytes`, copy, terminate", "getBytes");
    headline("LWJGL's `MemoryStack`", "memoryStack");
    work("96 accented characters as `LATIN_1`", "Convert.nulpadLatin1", text("accented", 96));
    against(BAZEL_STEPS, "bazelMethod");
    work("a reply of 96 ASCII characters", "Reply.nulpad", " script=ascii");
    headline("`NewStringUTF`", "newStringUtf");
    work("a reply of 96 CJK characters", "Reply.nulpad", " script=cjk");
    against("`NewStringUTF`", "newStringUtf");
    work("`NativeString.of`, 96 ASCII characters", "Convert.nativeString", text("ascii", 96));
    against("`GetStringUTFChars`", "utfChars");
    work("`NativeString.of`, 96 CJK characters", "Convert.nativeString", text("cjk", 96));
    against("`GetStringUTFChars`", "utfChars");
    work("`nulpad-jni`, 96 ASCII characters", "Convert.bareJstring", text("ascii", 96));
    against("`GetStringUTFChars`", "utfChars");
    against(BAZEL_STEPS, "bazelMethod");
  }

  private void stringRoutes() {
    table = "Strings by route";
    for (String script : List.of("ascii", "accented")) {
      work("96 " + script + ", `nulpad.strings=fused`", "Convert.nulpadFused", text(script, 96));
      against("the default route", "nulpad");
    }
    for (String script : List.of("ascii", "cjk")) {
      String parameters = text(script, 96);
      work("96 " + script + ", `nulpad.strings=portable`", "Convert.nulpadPortable", parameters);
      against("the default route", "nulpad");
      work("96 " + script + ", the java.nio back end", "Convert.nulpadThroughNio", parameters);
      against("the default route", "nulpad");
      against("`GetStringUTFChars`", "utfChars");
    }
  }

  private void stringGrid() {
    table = GRID;
    for (String script : List.of("ascii", "accented", "cjk", "emoji")) {
      List<Integer> lengths =
          switch (script) {
            case "ascii" -> List.of(16, 96, 4000);
            case "cjk" -> List.of(96, 4000);
            default -> List.of(96);
          };
      for (int length : lengths) {
        work(script + " " + length, "Convert.nulpad", text(script, length));
        against("`GetStringUTFChars`", "utfChars");
        against("`getBytes`", "getBytes");
        against("`MemoryStack`", "memoryStack");
        against("FFM, confined", "ffmConfined");
        // It makes no UTF-8, so only for ASCII is its output the same.
        if (script.equals("ascii")) {
          against(BAZEL_STEPS, "bazelMethod");
        }
      }
    }
  }

  private void stringLists() {
    table = "Strings in lists";
    for (int paths : List.of(10_000, 100_000)) {
      String each = String.format(Locale.ROOT, ", each of %,d paths", paths);
      work("`StringScope.argv`" + each, "List.argv", " paths=" + paths);
      against("`getBytes` into direct memory", "getBytes");
      work("`appendAll`" + each, "List.appendAll", " paths=" + paths);
      against("`getBytes` into direct memory", "getBytes");
    }
    against("only allocating the memory", "freshMemory");
  }

  private void sqlite() {
    table = SQLITE;
    for (String call : List.of("insert", "read")) {
      for (String form : List.of("jni", "ffm")) {
        boolean isJni = form.equals("jni");
        String title = "SQLite " + call + " through " + form.toUpperCase(Locale.ROOT);
        work(title, "Sqlite." + call, " binding=" + form);
        String conversion = call.equals("insert") ? "`GetStringUTFChars`" : "`NewStringUTF`";
        add("the JNI binding on " + conversion, call, " binding=utfChars", 1, isJni);
        add("sqlite-jdbc", call, " binding=jdbc", 1, isJni);
      }
    }
  }

  private void singleCalls() {
    table = "Single calls";
    work("`stat` from a String", "Stat.nulpad", " file=present");
    against("native loop", "nativeLoop");
    against("the bare system call, one JNI call each", "bareJniCall");
    against("`Files.readAttributes`", "nio");
    against(BAZEL + " library", "bazelLibrary");
    against("`java.io.File`", "ioFile");
    against("JNA", "jna");
    against("jnr-posix", "jnrPosix");
    against("FFM, confined arena", "ffmConfined");
    against("FFM, reused segment", "ffmReused");
    work("`stat` from a `NativeString`", "Stat.nulpadEncoded", " file=present");
    against("native loop", "nativeLoop");
    work("`statOrNull`, missing file", "Stat.nulpad", " file=missing");
    against("native loop", "nativeLoop");
    against("the bare system call, one JNI call each", "bareJniCall");
    against("`Files.exists`", "nio");
    against(BAZEL + " library", "bazelLibrary");
    work("`stat` on two calling threads", "Stat.nulpadOnTwoThreads", " file=present");
    add("one calling thread", "nulpad", parameters, 2, false);
    work("native loop on two threads", "Stat.nativeLoopOnTwoThreads", " file=present");
    add("one thread", "nativeLoop", parameters, 2, false);
    work("`readdir`, 1,000 entries", "Readdir.nulpad", "");
    against(BAZEL + " library", "bazelLibrary");
    against("the bare system calls", "nativeLoop");
  }

  private void trees() {
    table = "Trees of 100,000 files";
    String files = " files=100000";
    work("`statAll`, 1 thread", "Tree.statAll", files);
    headline("`Files.readAttributes` loop", "nioStat");
    work("`statAll`, 2 threads", "Tree.statAllOnTwoThreads", files);
    against("`Files.readAttributes` loop", "nioStat");
    against("the same on 2 threads", "nioStatOnTwoThreads");
    work("`statAll`, shuffled, 1 thread", "Tree.statAllShuffled", files);
    against("our own single calls", "statEachShuffled");
    work("`scan`, 1 thread", "Tree.scan", files);
    against("`walkFileTree`", "nioWalk");
    against("a walk on " + BAZEL + " library", "bazelLibrary");
    headline("a `SecureDirectoryStream` walk", "secureWalk");
    headline("a `getdents64` and `fstatat` walk in FFM", "ffmWalk");
    against("`find -printf`", "gnuFind");
    work("`scan` and every `path(i)`, 1 thread", "Tree.scanWithEveryPath", files);
    against("`walkFileTree`", "nioWalk");
    work("`scan`, 2 threads", "Tree.scanOnTwoThreads", files);
    against("`walkFileTree`", "nioWalk");
    against("java.nio on 2 threads", "nioWalkOnTwoThreads");
    work("`scan`, types only, 1 thread", "Tree.scanTypes", files);
    against("`walkFileTree`", "nioWalk");
    work("`scan`, types only, 2 threads", "Tree.scanTypesOnTwoThreads", files);
    against("`walkFileTree`", "nioWalk");
    against("java.nio on 2 threads", "nioWalkOnTwoThreads");
    work("`deleteTree`, 1 thread", "Delete.nulpad", files);
    headline("`walkFileTree` and `delete`", "nio");
    against("`rm -rf`", "gnuRm");
    work("`deleteTree`, 2 threads", "Delete.nulpadOnTwoThreads", files);
    against("`walkFileTree` and `delete`", "nio");
    against("java.nio on 2 threads", "nioOnTwoThreads");
  }

  private void shallow() {
    table = "A shallow tree of 66,000 entries";
    work("`scan`, 1 thread", "Shallow.scan", "");
    against("`walkFileTree`", "nioWalk");
    against("a `SecureDirectoryStream` walk", "secureWalk");
    against("a `getdents64` and `fstatat` walk in FFM", "ffmWalk");
    against("a bare native walk that keeps nothing", "nativeWalk");
    against("`bfs`", "bfs");
    against("`fd`, 1 thread", "fd");
    work("`scan`, 2 threads", "Shallow.scanOnTwoThreads", "");
    against("java.nio on 2 threads", "nioWalkOnTwoThreads");
    against("`fd`, 2 threads", "fdOnTwoThreads");
  }

  private void globs() {
    table = "Globs";
    work("`glob` of `**/*.java`, 1 thread", "Glob.wideAsBazel", "");
    against("`Files.find` with a `PathMatcher`", "nioFind");
    headline(BAZEL + " `UnixGlob`", "bazelGlob");
    work("the same with Ant's default excludes", "Glob.wide", "");
    against("plexus `DirectoryScanner`", "plexus");
    against("Ant's `DirectoryScanner`", "ant");
    work("the same on 2 threads", "Glob.wideOnTwoThreads", "");
    against("our own on 1 thread", "wide");
    work("1,000 patterns that select the same", "Glob.thousandPatterns", "");
    against("our own with one", "wide");
    work("`mod003/**/unit1/*.java`, 1 thread", "Glob.narrow", "");
    against("plexus `DirectoryScanner`", "plexusNarrow");
    work("a tree with ignore files, 1 thread", "Glob.ignoring", "");
    against("`git ls-files`", "git");
    against("`fd`, 1 thread", "fd");
    work("the same after the index has changed", "Glob.ignoringAfterChange", "");
    against("`git ls-files`", "git");
    work("the same on 2 threads, with ignore files", "Glob.ignoringOnTwoThreads", "");
    against("`fd`, 2 threads", "fdOnTwoThreads");
  }

  private void building() {
    for (String place : List.of("disk", "tmpfs")) {
      table = "Making 100,000 entries on " + place;
      String on = " place=" + place;
      BiConsumer<String, String> strongest = place.equals("tmpfs") ? this::headline : this::against;
      work("`copyTree`, 1 thread", "Copy.nulpad", on);
      strongest.accept("`walkFileTree` and `Files.copy`", "nio");
      against("`cp -r`", "gnuCp");
      work("`copyTree`, 2 threads", "Copy.nulpadOnTwoThreads", on);
      against("`walkFileTree` and `Files.copy`", "nio");
      against("java.nio on 2 threads", "nioOnTwoThreads");
      for (String call : List.of("syncTree", "symlinkAll")) {
        work("`" + call + "` of new links, 1 thread", "Links." + call, on);
        (call.equals("syncTree") ? strongest : (BiConsumer<String, String>) this::against)
            .accept("`createSymbolicLink` loop", "nio");
        work("`" + call + "` of new links, 2 threads", "Links." + call + "OnTwoThreads", on);
        against("`createSymbolicLink` loop", "nio");
        against("the same on 2 threads", "nioOnTwoThreads");
      }
      work("`syncTree`, 1% changed, 1 thread", "Resync.nulpad", on);
      against("deleting and remaking in java.nio", "nioRemake");
      strongest.accept("java.nio mending what differs", "nioMend");
      work("`syncTree`, 1% changed, 2 threads", "Resync.nulpadOnTwoThreads", on);
      against("deleting and remaking in java.nio", "nioRemake");
      against("remaking on 2 threads", "nioRemakeOnTwoThreads");
      against("java.nio mending what differs", "nioMend");
      against("mending on 2 threads", "nioMendOnTwoThreads");
    }
  }

  private void changes() {
    table = "Changes";
    work("one edit in 100,000 files, scanning from saved bytes", "Changes.scanning", "");
    headline("`git status`, untracked cache", "gitStatus");
    headline("JGit's status", "jgitStatus");
    headline("commons-io's observer", "commonsIo");
    work("one edit in 100,000 files, watching", "Changes.watching", "");
    against("`scan`", "scan");
    headline("a Watchman `since` query", "watchman");
    work("starting to watch", "Changes.startWatching", "");
    headline("directory-watcher, no hashing", "directoryWatcher");
    work("first digests", "Changes.firstDigests", "");
    headline("a java.nio walk, hashing in parallel", "parallelWalk");
    table = "Watching by the size of the tree";
    work("one edit in 100,000 files", "Watching.answer", " files=100000");
    add("the same in 10,000", "answer", " files=10000", 1, false);
    work("one edit in 1,000,000 files", "Watching.answer", " files=1000000");
    add("the same in 10,000", "answer", " files=10000", 1, false);
  }

  private void waiting() {
    for (String sizes : List.of("even", "mixed")) {
      table = "FUSE with 1 ms a request, 2,300 entries in directories of " + sizes + " sizes";
      for (String call : List.of("scan", "glob", "statAll", "deleteTree", "copyTree", "syncTree")) {
        work("`" + call + "`, `withThreads(32)`", "Slow." + call, " sizes=" + sizes);
        against("java.nio on a pool of 32", call + "InPool");
      }
      work("`scan` on the java.nio back end", "Slow.scanThroughNio", " sizes=" + sizes);
      against("java.nio on a pool of 32", "scanInPool");
      work("`scan` with no `withThreads`", "Slow.scanByDefault", " sizes=" + sizes);
      against("`walkFileTree`", "nioWalk");
    }
    table = "A cold ext4 image of 66,000 entries";
    work("`scan` with no `withThreads`", "Cold.scan", "");
    against("`walkFileTree`", "nioWalk");
    against("java.nio on a pool of 32", "nioInPool");
    against("`bfs`", "bfs");
    against("`fd`", "fd");
  }

  private void fallback() {
    table = "The java.nio back end";
    work("`stat`", "Stat.nulpadThroughNio", " file=present");
    against("`Files.readAttributes`, basic", "nio");
    against("`Files.readAttributes`, the same attributes", "nioUnix");
    work("`scan`, 1 thread", "Shallow.scanThroughNio", "");
    against("`walkFileTree`, basic attributes", "nioWalk");
    against("a java.nio walk, the same attributes", "nioUnixWalk");
    work("`scan`, types only, 1 thread", "Shallow.scanTypesThroughNio", "");
    against("`walkFileTree`", "nioWalk");
    work("`deleteTree`, 1 thread", "Delete.nulpadThroughNio", " files=100000");
    against("`walkFileTree` and `delete`", "nio");
  }

  private void scaling() {
    table = "Trees of 1,000,000 files";
    for (String method : List.of("statAll", "scan")) {
      work("`" + method + "`, 1 thread", "Tree." + method, " files=1000000");
      add("ten times 100,000 files", method, " files=100000", 10, false);
    }
  }

  private void start() {
    table = "A whole JVM run";
    work("load nulpad", "Start.load", "");
    against("an empty `main`", "empty");
    work("load nulpad and make a first `stat`", "Start.firstCall", "");
    against("an empty `main`", "empty");
    against("loading one small class from the jar", "oneClass");
  }

  private static String text(String script, int length) {
    return " script=" + script + " length=" + length;
  }

  private void work(String title, String method, String withParameters) {
    work = title;
    ours = method;
    parameters = withParameters;
  }

  private void against(String peer, String method) {
    add(peer, method, parameters, 1, false);
  }

  private void headline(String peer, String method) {
    add(peer, method, parameters, 1, true);
  }

  private void add(
      String peer, String method, String peerParameters, int scale, boolean isHeadline) {
    Case theirs = new Case(ours.substring(0, ours.indexOf('.') + 1) + method + peerParameters);
    all.add(
        new Comparison(
            topic, table, work, peer, theirs, new Case(ours + parameters), scale, isHeadline));
  }
}
