package dev.nulpad.bench;

import java.util.LinkedHashMap;
import java.util.Map;

/** One benchmark method with one set of parameters, written as {@code Tree.scan files=100000}. */
record Case(String text) {
  String method() {
    return text.split(" ")[0].replace(".", "Bench.");
  }

  /** Whether each iteration is one operation, on files or a table that are prepared before it. */
  boolean isSingleShot() {
    return text.matches("(Delete|Copy|Links|Resync|Slow|Sqlite)\\..*");
  }

  /** Its time is the kernel's, so it runs on the newest JDK alone. */
  boolean isAboutFiles() {
    return !text.matches("(Convert|Reply|List|Sqlite|Start)\\..*");
  }

  /** The others are those whose time depends most on what one JVM's compiler happens to do. */
  boolean isForkedOnce() {
    return !text.matches("(Convert|Reply).*(ascii|cjk|mix) length=96");
  }

  boolean runsBazel() {
    return method().matches(".*bazel(Library|Glob)");
  }

  boolean needsMounts() {
    return text.matches("(Slow|Copy|Links|Resync)\\..*");
  }

  /** Whether JMH's count of allocated bytes is the operation's own. */
  boolean countsHeap() {
    return !isSingleShot() && !text.startsWith("Start");
  }

  int heapMegabytes() {
    return text.startsWith("Changes")
        ? 768
        : text.matches("(Convert|Reply|Start|Readdir).*") ? 64 : 256;
  }

  Map<String, String> parameters() {
    Map<String, String> parameters = new LinkedHashMap<>();
    for (String word : text.split(" ")) {
      if (word.contains("=")) {
        parameters.put(word.split("=")[0], word.split("=")[1]);
      }
    }
    return parameters;
  }
}
