package dev.nulpad.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Every comparison of the suite. The benchmarks that run are those that these name. */
final class Plan {
  static final String SQLITE = "SQLite, a million rows in memory";

  private static final String BAZEL = "Bazel " + Bazel.VERSION + "'s";

  /** Not Bazel's code: the same JNI calls as its helper makes for a Latin-1 string. */
  private static final String BAZEL_STEPS = BAZEL + " steps, in Rust";

  private static final String GET_BYTES = "`getBytes`, region copy";
  private static final String GET_BYTES_REUSED = "`getBytes`, static buffer";
  private static final String NEW_STRING = "`new String`, static buffer";

  private static final String SHORT_ASCII = "16 ASCII";
  private static final String ASCII = "96 ASCII";
  private static final String LONG_ASCII = "1024 ASCII";
  private static final String ACCENTED = "96 accented";
  private static final String CJK = "96 CJK";
  private static final String MIX = "the mix";
  private static final List<String> TEXTS =
      List.of(SHORT_ASCII, ASCII, LONG_ASCII, ACCENTED, CJK, "96 emoji", MIX);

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

  /** The table of a row that {@code isInGrid} has a column for each peer, and not a row. */
  record Comparison(
      Topic topic,
      String table,
      String work,
      String peer,
      Case theirs,
      Case ours,
      boolean isInGrid,
      boolean isHeadline) {}

  private final List<Comparison> all = new ArrayList<>();
  private Topic topic;
  private String table;
  private boolean isGrid;
  private String work;
  private String ours;
  private String parameters;

  private Plan() {}

  static List<Comparison> comparisons() {
    Plan plan = new Plan();
    plan.topic = Topic.STRINGS;
    plan.isGrid = true;
    plan.passing();
    plan.passingCritically();
    plan.replies();
    plan.withoutTheLibrary();
    plan.isGrid = false;
    plan.otherStrings();
    plan.sqlite();
    plan.topic = Topic.FILES;
    plan.singleCalls();
    plan.trees();
    plan.globs();
    plan.building();
    plan.topic = Topic.CHANGES;
    plan.changes();
    plan.topic = Topic.FILES;
    plan.waiting();
    plan.fallback();
    plan.start();
    return plan.all;
  }

  private void passing() {
    table = "Passing a string through JNI";
    for (String text : TEXTS) {
      work(text, "Convert.nulpad", parameters(text));
      boolean isCharted = List.of(ASCII, CJK, MIX).contains(text);
      add("`GetStringUTFChars`", "utfChars", parameters, isCharted);
      add(GET_BYTES, "getBytes", parameters, isCharted);
      add(GET_BYTES_REUSED, "getBytesReused", parameters, isCharted);
      add("LWJGL's `MemoryStack`", "memoryStack", parameters, isCharted);
      against("LWJGL's `memUTF8`", "memUtf8");
      add("FFM, confined arena", "ffmConfined", parameters, isCharted);
      against("FFM, static segment", "ffmReused");
      against("the floor", "floor");
    }
  }

  private void passingCritically() {
    table = "Passing a string through a critical downcall";
    for (String text : List.of(SHORT_ASCII, ASCII, LONG_ASCII, CJK, MIX)) {
      work(text + ", critical", "Convert.ffmCriticalNulpad", parameters(text));
      boolean isCharted = List.of(ASCII, MIX).contains(text);
      add("`getBytes` and a heap segment", "ffmCriticalGetBytes", parameters, isCharted);
    }
  }

  private void replies() {
    table = "Reading a reply";
    for (String text : List.of(ASCII, ACCENTED, CJK, MIX)) {
      for (String call : List.of("foreign", "buffer")) {
        boolean isForeign = call.equals("foreign");
        String title = (isForeign ? "`ForeignText`, " : "a buffer, ") + text;
        work(title, "Reply." + call, parameters(text));
        boolean isCharted = isForeign && List.of(ASCII, CJK).contains(text);
        add("`NewStringUTF`", "newStringUtf", parameters, isCharted);
        add(NEW_STRING, "newString", parameters, isCharted);
        against("LWJGL's `memUTF8`", "memUtf8");
        against("FFM's `getString`", "ffmGetString");
      }
    }
  }

  private void withoutTheLibrary() {
    table = "Passing a string without the native library";
    for (String text : TEXTS) {
      work(text, "Convert.nulpadThroughNio", parameters(text));
      against(GET_BYTES, "getBytes");
      against(GET_BYTES_REUSED, "getBytesReused");
    }
    table = "Reading a reply without the native library";
    for (String text : List.of(ASCII, CJK)) {
      work("`ForeignText`, " + text, "Reply.foreignThroughNio", parameters(text));
      against(NEW_STRING, "newString");
      work("a buffer, " + text, "Reply.bufferThroughNio", parameters(text));
      against(NEW_STRING, "newString");
    }
  }

  private void otherStrings() {
    table = "Other ways to pass strings";
    work("four strings of the mix in one scope", "Convert.nulpadFour", parameters(MIX));
    against("`GetStringUTFChars`", "utfCharsFour");
    against(GET_BYTES_REUSED, "getBytesFour");
    for (String text : List.of(ASCII, CJK)) {
      work("a UTF-16 scope, " + text, "Convert.nulpadUtf16", parameters(text));
      against("`GetStringRegion`", "stringRegion");
      work("`nulpad.strings=portable`, " + text, "Convert.nulpadPortable", parameters(text));
      against(GET_BYTES, "getBytes");
      work("`nulpad_get_chars`, " + text, "Convert.bareJstring", parameters(text));
      against("`GetStringUTFChars`", "utfChars");
      if (text.equals(ASCII)) {
        // It makes no UTF-8, so only for ASCII is its output the same.
        against(BAZEL_STEPS, "bazelMethod");
      }
      work("`nulpad_new_string`, " + text, "Reply.bareJstring", parameters(text));
      against("`NewStringUTF`", "newStringUtf");
    }
    work("`StringScope.argv`, each of 10,000 paths", "List.argv", "");
    against("`getBytes` into direct memory", "getBytes");
    work("`NativeStrings`, each of 10,000 paths", "List.appendAll", "");
    against("`getBytes` into direct memory", "getBytes");
  }

  private void sqlite() {
    table = SQLITE;
    for (String call : List.of("insert", "read")) {
      for (String form : List.of("jni", "ffm")) {
        boolean isJni = form.equals("jni");
        String title = "SQLite " + call + " through " + form.toUpperCase(Locale.ROOT);
        work(title, "Sqlite." + call, " binding=" + form);
        String conversion = call.equals("insert") ? "`GetStringUTFChars`" : "`NewStringUTF`";
        add("the JNI binding on " + conversion, call, " binding=utfChars", isJni);
        add("sqlite-jdbc", call, " binding=jdbc", isJni);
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
    table = "Making 100,000 entries on tmpfs";
    work("`copyTree`, 1 thread", "Copy.nulpad", "");
    headline("`walkFileTree` and `Files.copy`", "nio");
    against("`cp -r`", "gnuCp");
    work("`copyTree`, 2 threads", "Copy.nulpadOnTwoThreads", "");
    against("java.nio on 2 threads", "nioOnTwoThreads");
    work("`syncTree` of new links, 1 thread", "Links.syncTree", "");
    headline("`createSymbolicLink` loop", "nio");
    work("`syncTree` of new links, 2 threads", "Links.syncTreeOnTwoThreads", "");
    against("that loop on 2 threads", "nioOnTwoThreads");
    work("`symlinkAll`, 1 thread", "Links.symlinkAll", "");
    against("`createSymbolicLink` loop", "nio");
    work("`syncTree`, 1% changed, 1 thread", "Resync.nulpad", "");
    against("deleting and remaking in java.nio", "nioRemake");
    headline("java.nio mending what differs", "nioMend");
    work("`syncTree`, 1% changed, 2 threads", "Resync.nulpadOnTwoThreads", "");
    against("mending on 2 threads", "nioMendOnTwoThreads");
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
  }

  private void waiting() {
    table = "FUSE with 1 ms a request, 2,300 entries";
    for (String call : List.of("scan", "glob", "statAll", "deleteTree", "copyTree", "syncTree")) {
      work("`" + call + "`, `withThreads(32)`", "Slow." + call, "");
      against("java.nio on a pool of 32", call + "InPool");
    }
    work("`scan` with no `withThreads`", "Slow.scanByDefault", "");
    against("`walkFileTree`", "nioWalk");
  }

  private void fallback() {
    table = "The java.nio back end";
    work("`stat`", "Stat.nulpadThroughNio", " file=present");
    against("`Files.readAttributes`, basic", "nio");
    against("`Files.readAttributes`, the same attributes", "nioUnix");
    work("`scan`, 1 thread", "Tree.scanThroughNio", " files=100000");
    against("`walkFileTree`, basic attributes", "nioWalk");
    against("a java.nio walk, the same attributes", "nioUnixWalk");
    work("`deleteTree`, 1 thread", "Delete.nulpadThroughNio", " files=100000");
    against("`walkFileTree` and `delete`", "nio");
  }

  private void start() {
    table = "A whole JVM run";
    work("a first scope", "Start.firstScope", "");
    against("an empty `main`", "empty");
    against("loading one small class from the jar", "oneClass");
    work("a first `stat`", "Start.firstCall", "");
    against("an empty `main`", "empty");
  }

  private static String parameters(String text) {
    String[] words = text.toLowerCase(Locale.ROOT).split(" ");
    return " script=" + words[1] + " length=" + (text.equals(MIX) ? "96" : words[0]);
  }

  private void work(String title, String method, String withParameters) {
    work = title;
    ours = method;
    parameters = withParameters;
  }

  private void against(String peer, String method) {
    add(peer, method, parameters, false);
  }

  private void headline(String peer, String method) {
    add(peer, method, parameters, true);
  }

  private void add(String peer, String method, String peerParameters, boolean isHeadline) {
    Case theirs = new Case(ours.substring(0, ours.indexOf('.') + 1) + method + peerParameters);
    all.add(
        new Comparison(
            topic, table, work, peer, theirs, new Case(ours + parameters), isGrid, isHeadline));
  }
}
