package dev.nulpad.bench;

import java.util.ArrayList;
import java.util.List;

/** Every comparison of the suite. The benchmarks that run are those that these name. */
final class Plan {
  static final List<String> SCRIPTS = List.of("ascii", "accented", "cjk", "emoji");
  static final List<Integer> LENGTHS = List.of(16, 96, 256, 4000);

  /**
   * {@code goal} is the least speed-up aimed at, or 0. {@code scale} multiplies the peer's time.
   */
  record Comparison(
      String table,
      String work,
      String peer,
      Case theirs,
      Case ours,
      double goal,
      int scale,
      boolean isHeadline) {}

  private final List<Comparison> all = new ArrayList<>();
  private String table;
  private String work;
  private String ours;
  private String parameters;

  private Plan() {}

  static List<Comparison> comparisons() {
    Plan plan = new Plan();
    plan.conversion();
    plan.singleCalls();
    plan.trees();
    plan.scaling();
    plan.start();
    return plan.all;
  }

  private void conversion() {
    table = "Conversion";
    work("convert 96 ASCII characters", "Convert.nulpad", text("ascii", 96));
    headline("`GetStringUTFChars`", "utfChars", 8);
    headline("Bazel's method", "bazelMethod", 4);
    against("`getBytes`, copy, terminate", "getBytes", 2.5);
    against("FFM, confined arena", "ffmConfined", 0);
    headline("FFM, reused segment", "ffmReused", 1);
    for (String script : List.of("ascii", "accented")) {
      work("96 " + script + ", fused route", "Convert.nulpadFused", text(script, 96));
      against("the default route", "nulpad", 0);
      against("FFM, reused segment", "ffmReused", 1);
    }
    for (String script : List.of("accented", "cjk")) {
      work(
          "convert 96 " + (script.equals("cjk") ? "CJK" : script) + " characters",
          "Convert.nulpad",
          text(script, 96));
      against("`getBytes`, copy, terminate", "getBytes", 2);
    }
    for (int length : List.of(96, 4000)) {
      work(
          length + " accented characters as `LATIN_1`",
          "Convert.nulpadLatin1",
          text("accented", length));
      against("Bazel's method", "bazelMethod", 1);
    }
    for (int length : List.of(16, 96, 256)) {
      work(
          "`nulpad-jni`, " + length + " ASCII characters",
          "Convert.bareJstring",
          text("ascii", length));
      against("Bazel's method", "bazelMethod", length == 96 ? 1.3 : 0);
    }
    for (int length : List.of(96, 4000)) {
      work(length + " CJK characters, the default route", "Convert.nulpad", text("cjk", length));
      against("our own staging in a frame", "staged", 0);
    }
    work("pass a `NativeString`", "Encoded.pass", "");
    against("an empty JNI call", "emptyCall", 1 / 1.3);
    work("the same with a frame, as `stat` needs", "Encoded.passWithFrame", "");
    against("an empty JNI call", "emptyCall", 0);
    work("bulk append, each path", "Encoded.bulkAppend", "");
    against("an empty JNI call", "emptyCall", 1);
    against("only allocating the memory", "freshMemory", 0);

    table = Report.GRID;
    for (String script : SCRIPTS) {
      for (int length : LENGTHS) {
        work(script + " " + length, "Convert.nulpad", text(script, length));
        against("`GetStringUTFChars`", "utfChars", 1);
        against("`getBytes`", "getBytes", 1);
        against("Bazel's method", "bazelMethod", 1);
        against("FFM, confined", "ffmConfined", 0);
        against("FFM, reused", "ffmReused", 0);
      }
    }
  }

  private void singleCalls() {
    table = "Single calls";
    work("`stat` from a String", "Stat.nulpad", " file=present");
    against("native loop", "nativeLoop", 1 / 1.1);
    against("the bare system call, one JNI call each", "bareJniCall", 0);
    headline("`Files.readAttributes`", "nio", 1.15);
    headline("Bazel's library", "bazelLibrary", 1);
    against("`java.io.File`", "ioFile", 1);
    against("JNA", "jna", 1);
    against("jnr-posix", "jnrPosix", 1);
    against("FFM, confined arena", "ffmConfined", 1);
    against("FFM, reused segment", "ffmReused", 1);
    work("`stat` from a `NativeString`", "Stat.nulpadEncoded", " file=present");
    against("native loop", "nativeLoop", 0);
    work("`statOrNull`, missing file", "Stat.nulpad", " file=missing");
    against("native loop", "nativeLoop", 1 / 1.08);
    against("the bare system call, one JNI call each", "bareJniCall", 0);
    against("`Files.exists`", "nio", 0);
    against("Bazel's library", "bazelLibrary", 0);
    work("`stat` on two calling threads", "Stat.nulpadOnTwoThreads", " file=present");
    add("one calling thread", "nulpad", parameters, 1.8, 2, false);
    work("native loop on two threads", "Stat.nativeLoopOnTwoThreads", " file=present");
    add("one thread", "nativeLoop", parameters, 0, 2, false);
    work("`readdir`, 1,000 entries", "Readdir.nulpad", "");
    against("Bazel's library", "bazelLibrary", 1.5);
    against("the bare system calls", "nativeLoop", 0);
  }

  private void trees() {
    table = "Trees of 100,000 files";
    String files = " files=100000";
    work("`statAll`, 1 thread", "Tree.statAll", files);
    headline("`Files.readAttributes` loop", "nioStat", 1.6);
    work("`statAll`, 2 threads", "Tree.statAllOnTwoThreads", files);
    against("`Files.readAttributes` loop", "nioStat", 2.7);
    against("the same on 2 threads", "nioStatOnTwoThreads", 0);
    work("`statAll`, shuffled, 1 thread", "Tree.statAllShuffled", files);
    against("our own single calls", "statEachShuffled", 1);
    work("`scan`, 1 thread", "Tree.scan", files);
    headline("`walkFileTree`", "nioWalk", 1.7);
    headline("a walk on Bazel's library", "bazelLibrary", 2);
    against("`find -printf`", "gnuFind", 1);
    work("`scan` and every `path(i)`, 1 thread", "Tree.scanWithEveryPath", files);
    against("`walkFileTree`", "nioWalk", 0);
    work("`scan`, 2 threads", "Tree.scanOnTwoThreads", files);
    against("`walkFileTree`", "nioWalk", 2.8);
    against("java.nio on 2 threads", "nioWalkOnTwoThreads", 0);
    work("`scan`, types only, 1 thread", "Tree.scanTypes", files);
    headline("`walkFileTree`", "nioWalk", 4.5);
    work("`scan`, types only, 2 threads", "Tree.scanTypesOnTwoThreads", files);
    against("`walkFileTree`", "nioWalk", 7);
    against("java.nio on 2 threads", "nioWalkOnTwoThreads", 0);
    work("`deleteTree`, 1 thread", "Delete.nulpad", files);
    against("`walkFileTree` and `delete`", "nio", 1.3);
    against("`rm -rf`", "gnuRm", 0);
    work("`deleteTree`, 2 threads", "Delete.nulpadOnTwoThreads", files);
    against("`walkFileTree` and `delete`", "nio", 2);
    against("java.nio on 2 threads", "nioOnTwoThreads", 0);
  }

  private void scaling() {
    table = "Trees of 1,000,000 files";
    for (String method : List.of("statAll", "scan")) {
      work("`" + method + "`, 1 thread", "Tree." + method, " files=1000000");
      add("ten times 100,000 files", method, " files=100000", 1 / 1.3, 10, false);
    }
  }

  private void start() {
    table = "A whole JVM run";
    work("load nulpad", "Start.load", "");
    against("an empty `main`", "empty", 0);
    work("load nulpad and make a first `stat`", "Start.firstCall", "");
    against("an empty `main`", "empty", 0);
  }

  private static String text(String script, int length) {
    return " script=" + script + " length=" + length;
  }

  private void work(String title, String method, String withParameters) {
    work = title;
    ours = method;
    parameters = withParameters;
  }

  private void against(String peer, String method, double goal) {
    add(peer, method, parameters, goal, 1, false);
  }

  private void headline(String peer, String method, double goal) {
    add(peer, method, parameters, goal, 1, true);
  }

  private void add(
      String peer,
      String method,
      String peerParameters,
      double goal,
      int scale,
      boolean isHeadline) {
    Case theirs = new Case(ours.substring(0, ours.indexOf('.') + 1) + method + peerParameters);
    all.add(
        new Comparison(
            table, work, peer, theirs, new Case(ours + parameters), goal, scale, isHeadline));
  }
}
