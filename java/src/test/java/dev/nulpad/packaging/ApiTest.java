package dev.nulpad.packaging;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Child;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("unix")
class ApiTest {
  /**
   * A line that leaves the listing breaks users' programs. A new one is added by hand, and stays.
   */
  @Test
  void thePublicApiIsTheCommittedListing() throws Exception {
    Set<String> actual = new TreeSet<>();
    try (FileSystem jar = FileSystems.newFileSystem(Path.of(Child.JAR));
        Stream<Path> files =
            Stream.concat(
                Files.list(jar.getPath("dev/nulpad")),
                Files.list(jar.getPath("dev/nulpad/changes")))) {
      for (Path file : files.filter(file -> file.toString().endsWith(".class")).toList()) {
        Class<?> type =
            Class.forName(
                file.toString().replace(".class", "").replace('/', '.'),
                false,
                getClass().getClassLoader());
        if (Modifier.isPublic(type.getModifiers())) {
          actual.addAll(signatures(type));
        }
      }
    }
    Set<String> committed =
        new TreeSet<>(Files.readAllLines(Child.PROJECT.resolve("java/api.txt")));
    assertEquals("", linesOnlyIn(committed, actual), "These are gone from the API");
    assertEquals("", linesOnlyIn(actual, committed), "These are new: add them to java/api.txt");
  }

  private static List<String> signatures(Class<?> type) {
    List<String> lines = new ArrayList<>();
    // Newer JDKs print "sealed", which is no concern of a caller.
    lines.add(type.toGenericString().replace("sealed ", ""));
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()),
            Arrays.stream(type.getGenericInterfaces()))
        .forEach(parent -> lines.add("is a " + parent.getTypeName()));
    Arrays.stream(type.getDeclaredFields())
        .filter(ApiTest::isVisible)
        .forEach(field -> lines.add(field.toGenericString()));
    Stream.concat(
            Arrays.stream(type.getDeclaredConstructors()), Arrays.stream(type.getDeclaredMethods()))
        .filter(ApiTest::isVisible)
        .forEach(member -> lines.add(member.toGenericString()));
    return lines.stream()
        .map(
            line ->
                (type.getName() + ": " + line.replace(type.getName() + ".", ""))
                    .replaceAll("dev\\.nulpad\\.|java\\.lang\\.", ""))
        .toList();
  }

  private static boolean isVisible(Member member) {
    return (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
        && !member.isSynthetic();
  }

  private static String linesOnlyIn(Set<String> these, Set<String> others) {
    return these.stream()
        .filter(line -> !others.contains(line))
        .map(line -> "\n" + line + "\n")
        .collect(Collectors.joining())
        .replace("\n\n", "\n");
  }
}
