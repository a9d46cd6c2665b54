package dev.nulpad.packaging;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Child;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds {@code examples/sqlite} with its Makefile, and runs {@code SqliteChecks} on it. */
@Tag("process")
@Tag("slow")
@Tag("concurrent")
class SqliteTest {
  @TempDir Path dir;

  @Test
  void throughJni() throws Exception {
    check("jni", Child.JAVA);
  }

  @Test
  void throughFfm() throws Exception {
    check("ffm", Child.javaFrom(22));
  }

  private void check(String form, String java) throws Exception {
    BindingExample example = new BindingExample("sqlite", dir, java);
    assertEquals("\uD83C\uDF35 is stored as F09F8CB5\n", example.makeDemo("FORM=" + form));
    example.checkOnEachBackend("SqliteChecks", form);
  }
}
