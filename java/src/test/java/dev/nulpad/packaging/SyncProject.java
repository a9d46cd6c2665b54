package dev.nulpad.packaging;

import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.setMode;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.internal.Version;
import dev.nulpad.support.Child;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A project that uses the step of the example plugins, with an oracle that reads every file. */
abstract class SyncProject {
  final Path root;
  final Path state;
  Path source;
  Path output;

  /** The project excludes the files with this extension. */
  String excluded = "log";

  SyncProject(Path root, String buildDirectory, String state) throws IOException {
    this.root = root;
    this.state = root.resolve(buildDirectory).resolve(state);
    source = root.resolve("assets");
    output = root.resolve(buildDirectory).resolve("synced-resources");
    for (String name :
        "same edited gone/deep/only file folder/inner a/1 a/2 b/1 c/1 run debug.log note.md .git/HEAD old~"
            .split(" ")) {
      write(source.resolve(name), "This is " + name);
    }
    setMode(source.resolve("run"), 0777);
    write(root.resolve("outside/linked"), "Not in the source");
    Files.createSymbolicLink(source.resolve("file-link"), root.resolve("outside/linked"));
    Files.createSymbolicLink(source.resolve("directory-link"), root.resolve("outside"));
  }

  /** Runs the step with the present settings. */
  abstract Child build() throws Exception;

  /** Builds, and checks the output and that none of the user's files has changed. */
  String buildAndCheck(String after) throws Exception {
    Map<String, String> sources = Support.snapshot(source);
    Map<String, String> outside = Support.snapshot(root.resolve("outside"));
    String log = build().succeeded();
    assertEquals(sources, Support.snapshot(source), after);
    assertEquals(outside, Support.snapshot(root.resolve("outside")), after);
    assertEquals(expected(), contents(output), after);
    return log;
  }

  /** What every plugin must get through, one edit on top of the other. */
  void surviveEachEdit() throws Exception {
    Object untouched = identity(output.resolve("same"));
    buildAndCheck("no change");
    SyncEdit.applyAll(this, SyncEdit.OF_FILES);
    buildAndCheck("edits of the sources");
    SyncEdit.applyAll(this, SyncEdit.OF_OUTPUT);
    buildAndCheck("damage to the output");
    assertEquals(untouched, identity(output.resolve("same")));
    for (SyncEdit edit : SyncEdit.EACH_ALONE) {
      edit.apply(this);
      buildAndCheck(edit.name());
    }
  }

  void refuseAnOutputThatHoldsTheSource() throws Exception {
    source = output.resolve("inner");
    write(source.resolve("only-copy"), "Precious");
    Child.assertContains(build().failed(), "holds the source directory");
    assertEquals("Precious", Files.readString(source.resolve("only-copy")));
  }

  Map<String, String> expected() throws IOException {
    Map<String, String> expected = new TreeMap<>();
    try (Stream<Path> walk = Files.walk(source, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : walk.filter(Files::isRegularFile).toList()) {
        Path path = source.relativize(file);
        String name = path.toString();
        if (!path.startsWith(".git") && !name.endsWith("~") && !name.endsWith("." + excluded)) {
          expected.put(name, describe(file.toRealPath()));
          while ((path = path.getParent()) != null) {
            expected.put(path.toString(), "directory");
          }
        }
      }
    }
    return expected;
  }

  static Map<String, String> contents(Path directory) throws IOException {
    assertTrue(Files.isDirectory(directory, NOFOLLOW_LINKS));
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> walk = Files.walk(directory)) {
      for (Path entry : walk.skip(1).toList()) {
        assertFalse(Files.isSymbolicLink(entry), entry.toString());
        contents.put(directory.relativize(entry).toString(), describe(entry));
      }
    }
    return contents;
  }

  private static String describe(Path entry) throws IOException {
    return Files.isDirectory(entry)
        ? "directory"
        : Integer.toOctalString(mode(entry)) + " " + Files.readString(entry);
  }

  /** Differs once a file has been written or replaced. */
  static Object identity(Path file) throws IOException {
    return Files.readAttributes(file, "unix:ino,ctime");
  }

  static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  /** Changes a file in place, and keeps its size and modification time. */
  static void editQuietly(Path file) throws IOException {
    FileTime time = Files.getLastModifiedTime(file);
    byte[] bytes = Files.readAllBytes(file);
    bytes[0]++;
    Files.write(file, bytes);
    Files.setLastModifiedTime(file, time);
  }

  /** Makes a Maven repository with the jar under test, and returns the option that selects it. */
  static String repositoryOption(Path repository) throws IOException {
    Path artifacts = repository.resolve("dev/nulpad/nulpad/" + Version.NUMBER);
    write(
        artifacts.resolve("nulpad-" + Version.NUMBER + ".pom"),
        "<project><modelVersion>4.0.0</modelVersion><groupId>dev.nulpad</groupId>"
            + ("<artifactId>nulpad</artifactId><version>"
                + Version.NUMBER
                + "</version></project>"));
    Files.copy(Path.of(Child.JAR), artifacts.resolve("nulpad-" + Version.NUMBER + ".jar"));
    return "-Dmaven.repo.local=" + repository;
  }
}
