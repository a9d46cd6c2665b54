package dev.nulpad.packaging;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Child;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds {@code examples/pcre2} with its Makefile, and runs {@code Pcre2Checks} on it. */
@Tag("process")
@Tag("slow")
@Tag("concurrent")
class Pcre2Test {
  @Test
  void findsWhatTheJdkFinds(@TempDir Path dir) throws Exception {
    BindingExample example = new BindingExample("pcre2", dir, Child.javaFrom(22));
    assertEquals("3 to 7: caf\u00E9\n8 to 10: \u6F22\u5B57\n", example.makeDemo());
    example.checkOnEachBackend("Pcre2Checks");
  }
}
