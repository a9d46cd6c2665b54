package dev.nulpad.packaging;

import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the Java in the README and in the recipes, and runs it on real files. */
@Tag("process")
@Tag("concurrent")
class RecipesTest {
  private static final String IMPORTS =
      "import dev.nulpad.*; import java.io.*; import java.nio.charset.*; import java.util.*;\n"
          + "import dev.nulpad.changes.*; import java.util.function.*;\n";

  @TempDir Path dir;

  private static String javaIn(String page) throws IOException {
    return Pattern.compile("(?s)```java\n(.*?)```")
        .matcher(Files.readString(Child.PROJECT.resolve(page)))
        .results()
        .map(block -> block.group(1))
        .collect(Collectors.joining());
  }

  private List<String> run(String members, String statements) throws Exception {
    Path source = dir.resolve("Program.java");
    Files.writeString(
        source,
        IMPORTS
            + "class Program {\n"
            + members
            + "public static void main(String[] arguments) throws IOException {\n"
            + statements
            + "}}");
    return Child.run(
            dir, Child.JAVA, "--enable-native-access=ALL-UNNAMED", "-cp", Child.JAR, source)
        .succeeded()
        .lines()
        .toList();
  }

  private void makeProject() throws IOException {
    for (String file :
        List.of(
            "src/A.java",
            "src/b/B.java",
            "src/generated/C.java",
            "src/Ignored.java",
            "src/notes.txt",
            "run.sh",
            "out/old/A.class")) {
      touch(dir, "app/" + file);
    }
  }

  @Test
  void theRecipesDoWhatTheySay() throws Exception {
    makeProject();
    Files.writeString(dir.resolve("app/.gitignore"), "Ignored.java\n");
    touch(dir, "common/D.java");
    String statements =
        """
        System.out.println(sources("app"));
        build("app", "state", changes -> System.out.println(changes.added().size()));
        FILES.write("app/src/A.java", new byte[6]);
        build("app", "state", changes -> System.out.println(changes.modified()));
        build("app", "state", changes -> System.out.println("nothing has changed"));
        FILES.symlink("../../common", "app/src/shared");
        build("app", "state", changes -> System.out.println(changes.added()));
        FILES.write("common/D.java", new byte[1]);
        build("app", "state", changes -> System.out.println(changes.modified()));
        FILES.unlink("app/src/shared");
        clean("app");
        sandbox("app", "box");
        FILES.write("box/out/left", new byte[1]);
        SyncResult again = sandbox("app", "box");
        System.out.println(again.made() + " " + again.removed());
        """;
    assertEquals(
        List.of(
            "[src/A.java, src/b/B.java]",
            "4",
            "[src/A.java]",
            "[src/shared, src/shared/D.java]",
            "[src/shared/D.java]",
            "0 1"),
        run(javaIn("docs/recipes.md"), statements));
    assertEquals(Set.of(), rawNames(dir.resolve("app/out")));
    assertEquals(Set.of("out", "run.sh", "src"), rawNames(dir.resolve("box")));
    assertEquals(
        dir.toRealPath().resolve("app/src/b/B.java"),
        Files.readSymbolicLink(dir.resolve("box/src/b/B.java")));
  }

  @Test
  void theReadmesExamplesPassAStringAndSync() throws Exception {
    makeProject();
    touch(dir, "sandbox/stale");
    // In place of a library, one that fails with the query as its message.
    String binding =
        """
        static long db, message;
        static String sql = "SELECT 1";
        static int exec(long db, long text) { message = text; return 1; }
        static long errmsg(long db) { return message; }
        """;
    assertEquals(List.of("SELECT 1"), run(binding, javaIn("README.md")));
    assertEquals(Set.of("src"), rawNames(dir.resolve("sandbox")));
    assertEquals(Set.of("A.java", "Ignored.java", "b"), rawNames(dir.resolve("sandbox/src")));
    assertEquals(
        -1, Files.mismatch(dir.resolve("app/src/A.java"), dir.resolve("sandbox/src/A.java")));
  }
}
