package dev.nulpad.packaging;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.support.Child;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The dependencies between the packages of the compiled classes run one way. */
@Tag("process")
class LayersTest {
  private static final Pattern USE = Pattern.compile("(?m)^ +(dev\\S+) +-> (dev\\S+)");

  @Test
  void noPackagesFormACircle() {
    Map<String, Set<String>> uses = usesIn(Child.JAR);
    assertTrue(uses.size() > 15, uses.toString());
    assertEquals(Map.of(), inOrAboveACircle(uses));
  }

  @Test
  void onlyTheChoiceKnowsTheBackEnds() {
    usesIn(Child.JAR)
        .forEach(
            (user, used) -> {
              for (String backEnd : Set.of("dev.nulpad.internal.jni", "dev.nulpad.internal.nio")) {
                assertTrue(
                    user.startsWith(backEnd)
                        || user.equals("dev.nulpad.internal.choice")
                        || used.stream().noneMatch(name -> name.startsWith(backEnd)),
                    user + " uses " + used);
              }
            });
  }

  @Test
  void stringsKnowNothingOfFiles() {
    Map<String, Set<String>> uses = usesIn(Child.JAR);
    uses.keySet().removeIf(user -> !user.startsWith("dev.nulpad.internal.strings"));
    assertTrue(uses.size() > 2, uses.toString());
    uses.forEach(
        (user, used) ->
            used.forEach(
                name ->
                    assertTrue(
                        name.matches("dev\\.nulpad\\.internal\\.(strings.*|load|base)"),
                        user + " uses " + name)));
  }

  @Test
  void aCircleWouldBeFound(@TempDir Path dir) throws Exception {
    Path a =
        Files.writeString(dir.resolve("A.java"), "package dev.a; public class A { dev.b.B b; }");
    Path b =
        Files.writeString(dir.resolve("B.java"), "package dev.b; public class B { dev.a.A a; }");
    run("javac", "-d", dir.toString(), a.toString(), b.toString());
    assertEquals(Set.of("dev.a", "dev.b"), inOrAboveACircle(usesIn(dir.toString())).keySet());
  }

  /** Takes away the packages that use none of those that are left, for as long as there are any. */
  private static Map<String, Set<String>> inOrAboveACircle(Map<String, Set<String>> uses) {
    Map<String, Set<String>> left = new TreeMap<>(uses);
    for (int round = 0; round < uses.size(); round++) {
      left.values().removeIf(used -> Collections.disjoint(used, left.keySet()));
    }
    return left;
  }

  private static Map<String, Set<String>> usesIn(String classes) {
    Map<String, Set<String>> uses = new TreeMap<>();
    // The accessor stands for package-private members of dev.nulpad, so it counts as that package.
    String edges =
        run("jdeps", "-verbose:package", classes).replace("nulpad.internal.access ", "nulpad ");
    for (Matcher use = USE.matcher(edges); use.find(); ) {
      uses.computeIfAbsent(use.group(1), user -> new TreeSet<>()).add(use.group(2));
    }
    uses.forEach((user, used) -> used.remove(user));
    return uses;
  }

  private static String run(String tool, String... arguments) {
    StringWriter output = new StringWriter();
    PrintWriter printer = new PrintWriter(output);
    int status = ToolProvider.findFirst(tool).orElseThrow().run(printer, printer, arguments);
    assertEquals(0, status, output.toString());
    return output.toString();
  }
}
