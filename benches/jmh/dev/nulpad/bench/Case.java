package dev.nulpad.bench;

import java.util.LinkedHashMap;
import java.util.Map;

/** One benchmark method with one set of parameters, written as {@code Tree.scan files=100000}. */
record Case(String text) {
  String method() {
    return text.split(" ")[0].replace(".", "Bench.");
  }

  /** Too slow to set up to be forked more than once. */
  boolean isSlow() {
    return text.startsWith("Delete") || text.endsWith("=1000000");
  }

  /** Whether JMH's count of allocated bytes is the operation's own. */
  boolean countsHeap() {
    return !text.startsWith("Delete") && !text.startsWith("Start");
  }

  int heapMegabytes() {
    return text.endsWith("=1000000") ? 2048 : text.matches("(Convert|Start|Readdir).*") ? 64 : 256;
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
