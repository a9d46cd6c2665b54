package dev.nulpad.packaging;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.support.Child;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The numbers that cross the boundary, and the way that the packages use each other. */
@Tag("unix")
class ProtocolTest {
  private static final Pattern MODULE = Pattern.compile("/// Java: `(.+)`\n.*\\{\n([^}]+)}");
  private static final Pattern CONSTANT =
      Pattern.compile("const (\\w+): \\w+ = (-?[\\d_]+)(?: << (\\d+))?;");

  @Test
  void rustAndJavaAgreeOnEveryNumber() throws Exception {
    int compared = 0;
    for (Path source : sources("rust", ".rs")) {
      for (Matcher module = MODULE.matcher(Files.readString(source)); module.find(); ) {
        Class<?> java = Class.forName("dev.nulpad." + module.group(1));
        for (String line :
            module.group(2).lines().filter(text -> text.contains(" const ")).toList()) {
          Matcher constant = CONSTANT.matcher(line);
          assertTrue(constant.find(), line);
          int shift = constant.group(3) == null ? 0 : Integer.parseInt(constant.group(3));
          Field field = java.getDeclaredField(constant.group(1));
          field.setAccessible(true);
          assertEquals(
              Long.parseLong(constant.group(2).replace("_", "")) << shift,
              field.getLong(null),
              line);
          compared++;
        }
      }
    }
    assertTrue(compared > 50, compared + " constants");
  }

  private static List<Path> sources(String directory, String ending) throws IOException {
    try (Stream<Path> all = Files.walk(Child.PROJECT.resolve(directory))) {
      return all.filter(file -> file.toString().endsWith(ending)).toList();
    }
  }
}
