package dev.nulpad.packaging;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Child;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The inline part of {@code nulpad.h}, in a program that links no library of ours. */
@Tag("process")
@Tag("slow")
@Tag("concurrent")
class HeaderTest {
  private static final String PROGRAM =
      """
      #include <nulpad.h>
      #include <stdio.h>

      int main(void) {
        struct { uint32_t length; char bytes[4]; } record = {3, {'a', 0, 'b', 0}};
        const char *chars = nulpad_chars((intptr_t)&record + 4);
        fwrite(chars, 1, nulpad_length(chars), stdout);
        return 0;
      }
      """;

  @TempDir Path dir;

  /** Without optimisation, which could hide a reference to the library by removing it. */
  @ParameterizedTest
  @CsvSource({"cc, c99, c", "c++, c++11, cc"})
  void linksAloneWithAndWithoutJni(String compiler, String standard, String extension)
      throws Exception {
    Path source = Files.writeString(dir.resolve("read." + extension), PROGRAM);
    String jni = "-I" + System.getProperty("java.home") + "/include";
    for (List<String> options : List.of(List.of("-DNULPAD_NO_JNI"), List.of(jni, jni + "/linux"))) {
      Child.run(
              dir,
              List.of(compiler, "-std=" + standard, "-O0", "-Wall", "-Wextra", "-Werror"),
              options,
              "-I" + Child.PROJECT.resolve("rust/nulpad-jni/include"),
              List.of("-o", "read", source))
          .succeeded();
      assertEquals("a\0b", Child.run(dir, dir.resolve("read")).succeeded());
    }
  }
}
