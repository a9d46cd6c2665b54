package dev.nulpad;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.bytes;
import static dev.nulpad.support.Support.paths;
import static dev.nulpad.support.Support.randomTree;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.devtools.build.lib.unix.UnixFileSystem;
import com.google.devtools.build.lib.vfs.DigestHashFunction;
import com.google.devtools.build.lib.vfs.FileSystem;
import com.google.devtools.build.lib.vfs.FileSystemUtils;
import com.google.devtools.build.lib.vfs.Path;
import com.google.devtools.build.lib.vfs.Symlinks;
import com.google.devtools.build.lib.vfs.SyscallCache;
import com.google.devtools.build.lib.vfs.UnixGlob;
import com.google.devtools.build.lib.vfs.UnixGlobPathDiscriminator;
import dev.nulpad.support.Patterns;
import example.NulpadFileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What {@code BazelTest} runs beside Bazel's own classes, which the other tests do not need. */
final class BazelPeers {
  private static final FileSystem THEIRS = new UnixFileSystem(DigestHashFunction.SHA256, "");
  private static final FileSystem OURS = new NulpadFileSystem(DigestHashFunction.SHA256);

  private BazelPeers() {}

  private static String asBytes(String text) {
    return new String(bytes(text), ISO_8859_1);
  }

  /** As Bazel's package loader does it. */
  private static List<String> glob(
      Path root, List<String> includes, List<String> excludes, boolean stops) throws Exception {
    Set<String> found = new TreeSet<>();
    new UnixGlob.Builder(root, SyscallCache.NO_CACHE)
        .addPatterns(includes)
        .setPathDiscriminator(
            new UnixGlobPathDiscriminator() {
              @Override
              public boolean shouldTraverseDirectory(Path below) {
                return !stops || below.equals(root) || !below.getChild("BUILD").isFile();
              }

              @Override
              public boolean shouldIncludePathInResult(Path path, boolean isDirectory) {
                return !isDirectory;
              }
            })
        .glob()
        .forEach(path -> found.add(path.relativeTo(root).getPathString()));
    UnixGlob.removeExcludes(found, excludes);
    return List.copyOf(found);
  }

  static void globs(java.nio.file.Path dir) throws Exception {
    int found = 0;
    int refused = 0;
    for (int seed = 0; seed < 5; seed++) {
      Random random = new Random(seed);
      java.nio.file.Path root = dir.resolve("root" + seed);
      Patterns.tree(root, random, true);
      Supplier<String> pattern =
          () ->
              asBytes(
                  Patterns.glob(random)
                      + (random.nextInt(30) == 0 ? Patterns.pick(random, "/ /. /../a //a") : ""));
      for (int round = 0; round < 600; round++) {
        List<String> includes = Patterns.some(random, 1, pattern);
        List<String> excludes = Patterns.some(random, 0, pattern);
        boolean stops = random.nextBoolean();
        if (Stream.concat(includes.stream(), excludes.stream())
            .anyMatch(text -> UnixGlob.checkPatternForError(text) != null)) {
          assertThrows(IllegalArgumentException.class, () -> Glob.bazel(includes, excludes));
          refused++;
          continue;
        }
        Glob glob = Glob.bazel(includes, excludes).withStopAtPackages(stops);
        List<String> expected = glob(THEIRS.getPath(root.toString()), includes, excludes, stops);
        assertEquals(expected, LATIN1.glob(root.toString(), glob), glob.toString());
        assertEquals(expected, glob(OURS.getPath(root.toString()), includes, excludes, stops));
        found += expected.size();
      }
    }
    assertTrue(found > 5000 && refused > 100, found + " files, " + refused + " refusals");
  }

  private interface Operation {
    Object run(Path first, Path second) throws Exception;
  }

  private interface Effect {
    void run(Path first, Path second) throws Exception;
  }

  private static Operation effect(Effect effect) {
    return (first, second) -> {
      effect.run(first, second);
      return "done";
    };
  }

  static void operations(java.nio.file.Path dir) throws Throwable {
    Map<String, Operation> operations = new LinkedHashMap<>();
    operations.put("glob", (a, b) -> glob(a, List.of("**"), List.of(), false));
    operations.put("readdir", (a, b) -> new TreeSet<>(a.readdir(Symlinks.FOLLOW)));
    operations.put("resolve", (a, b) -> a.resolveSymbolicLinks());
    operations.put("readlink", (a, b) -> a.readSymbolicLink());
    operations.put("stat", (a, b) -> a.isFile() + " " + a.isSpecialFile() + " " + a.isExecutable());
    operations.put("createDirectory", (a, b) -> a.createDirectory());
    operations.put("delete", (a, b) -> a.delete());
    operations.put("deleteTree", effect((a, b) -> a.deleteTree()));
    operations.put("deleteTreesBelow", effect((a, b) -> a.deleteTreesBelow()));
    operations.put("copyTreesBelow", effect(FileSystemUtils::copyTreesBelow));
    operations.put("moveTreesBelow", effect(FileSystemUtils::moveTreesBelow));
    // Loads Bazel's library while its temporary directory can be written.
    assertTrue(THEIRS.getPath(dir.toString()).exists());
    unprivileged(
        dir,
        () -> {
          List<String> differences = new ArrayList<>();
          for (Map.Entry<String, Operation> operation : operations.entrySet()) {
            for (String name :
                List.of(
                    "tree",
                    "tree/file",
                    "link",
                    "dangling",
                    "absent",
                    "tree/file/below",
                    "locked",
                    "locked/sub")) {
              Object expected = outcome(THEIRS, dir.resolve("twin"), name, operation.getValue());
              Object actual = outcome(OURS, dir.resolve("twin"), name, operation.getValue());
              if (!expected.equals(actual)) {
                differences.add(
                    "\n" + operation.getKey() + " " + name + ":\n " + expected + "\n " + actual);
              }
            }
          }
          assertEquals(List.of(), differences);
        });
  }

  private static Object outcome(
      FileSystem system, java.nio.file.Path root, String name, Operation operation)
      throws IOException {
    randomTree(root.resolve("tree"), new Random(1), 40);
    touch(root, "tree/file");
    setMode(java.nio.file.Path.of(touch(root, "tree/caf\u00E9/run")), 0555);
    touch(root, "locked/sub/file");
    setMode(root.resolve("locked"), 0);
    Files.createDirectory(root.resolve("out"));
    Files.createSymbolicLink(root.resolve("link"), root.resolve("tree"));
    Files.createSymbolicLink(root.resolve("dangling"), root.resolve("nowhere"));
    Object result;
    try {
      result = operation.run(system.getPath(root + "/" + name), system.getPath(root + "/out"));
    } catch (Exception thrown) {
      // Bazel's messages start with a line of its C++ source.
      result = thrown.toString().replaceFirst("\\[unix_jni.cc:\\d+] ", "");
    }
    List<String> left = paths(FILES.scan(root, ScanOptions.defaults().withSorted(true)));
    Object copies = snapshot(root.resolve("out"));
    FILES.deleteTree(root);
    return result + " " + left.hashCode() + " " + copies.hashCode();
  }
}
