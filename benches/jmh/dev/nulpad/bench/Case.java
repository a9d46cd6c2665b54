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
    return text.matches("(Delete|Copy|Links|Resync|Slow|Cold|Sqlite)\\..*");
  }

  /** So long that it runs on the newest JDK alone. Its time is the kernel's. */
  boolean isLong() {
    return isSingleShot() && !text.startsWith("Sqlite")
        || text.matches("(Glob|Changes|Watching).*")
        || text.endsWith("=1000000");
  }

  boolean isForkedOnce() {
    return isLong()
        || text.matches(
            "List.*|Reply.*cjk|Convert.*(Portable|ThroughNio|emoji|length=(16|4000)).*");
  }

  boolean runsBazel() {
    return method().matches(".*bazel(Library|Glob)");
  }

  boolean needsMounts() {
    return text.matches("(Slow|Cold)\\..*|.*=tmpfs");
  }

  /** Whether JMH's count of allocated bytes is the operation's own. */
  boolean countsHeap() {
    return !isSingleShot() && !text.startsWith("Start");
  }

  int heapMegabytes() {
    return text.endsWith("=1000000")
        ? 2048
        : text.matches("(Changes|Watching).*")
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
