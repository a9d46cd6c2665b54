package dev.nulpad.bench;

import java.util.LinkedHashMap;
import java.util.Map;

/** One benchmark method with one set of parameters, written as {@code Tree.scan files=100000}. */
record Case(String text) {
  String method() {
    return text.split(" ")[0].replace(".", "Bench.");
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
