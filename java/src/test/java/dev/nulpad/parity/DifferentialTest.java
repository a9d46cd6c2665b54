package dev.nulpad.parity;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.hex;
import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.sized;
import static dev.nulpad.support.Support.snapshot;
import static dev.nulpad.support.Support.unprivileged;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.DirEntry;
import dev.nulpad.Errno;
import dev.nulpad.files.ContentsTest;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessMode;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Random operations through nulpad and java.nio on twin trees. docs/files.md has the differences.
 */
@Tag("filesystem")
@Tag("unix")
class DifferentialTest {
  private static final String[] NAMES = {"a", "b", "c"};

  @TempDir Path dir;

  private record Operation(String name, Callable<Object> ours, Callable<Object> theirs) {}

  private interface Effect {
    void run() throws IOException;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void sameResultsExceptionsAndTrees(int seed) throws Throwable {
    unprivileged(
        dir,
        () -> {
          Random random = new Random(seed);
          Map<String, Integer> outcomes = new TreeMap<>();
          for (int round = 0; round < Math.max(sized(15), 3); round++) {
            Path ours = Files.createDirectory(dir.resolve("ours" + round));
            Path theirs = Files.createDirectory(dir.resolve("theirs" + round));
            for (int step = 0; step < 250; step++) {
              Operation operation = next(random, ours, theirs);
              Object expected = outcome(operation.theirs);
              compare(
                  expected,
                  outcome(operation.ours),
                  "round " + round + ", step " + step + ": " + operation.name);
              outcomes.merge(
                  expected instanceof Exception ? expected.getClass().getSimpleName() : "success",
                  1,
                  Integer::sum);
            }
            assertEquals(unlocked(theirs), unlocked(ours));
            assertEquals(snapshot(theirs), snapshot(ours));
          }
          assertTrue(
              outcomes.get("success") > sized(500) && outcomes.size() >= 7, outcomes.toString());
        });
  }

  private static void compare(Object expected, Object actual, String context) {
    if (expected instanceof IOException theirs && actual instanceof IOException ours) {
      // Newer JDKs report a file in the place of a directory as a missing file, for some calls.
      boolean isRenamed = theirs instanceof NoSuchFileException && Errno.of(ours) == Errno.ENOTDIR;
      assertTrue(
          theirs.getClass().isInstance(ours) || isRenamed,
          context + ": " + theirs + " but " + ours);
      assertTrue(
          isRenamed || Errno.of(theirs) == Errno.UNKNOWN || Errno.of(theirs) == Errno.of(ours),
          context + ": " + theirs + " but " + ours);
    } else {
      assertEquals(expected, actual, context);
    }
  }

  private static Operation next(Random random, Path ourRoot, Path theirRoot) {
    String first = path(random);
    String second = path(random);
    String a = ourRoot + "/" + first;
    String b = ourRoot + "/" + second;
    Path x = theirRoot.resolve(first);
    Path y = theirRoot.resolve(second);
    byte[] data = ContentsTest.randomBytes(random.nextInt(9));
    int mode = new int[] {0700, 0755, 0500, 0300, 0600, 0777}[random.nextInt(6)];
    FileTime time = FileTime.from(random.nextLong(1L << 60), TimeUnit.NANOSECONDS);
    List<Operation> all =
        List.of(
            new Operation(
                "stat",
                () -> describe(FILES.stat(a)),
                () -> describe(Files.readAttributes(x, BasicFileAttributes.class))),
            new Operation(
                "lstat",
                () -> describe(FILES.lstat(a)),
                () -> describe(Files.readAttributes(x, BasicFileAttributes.class, NOFOLLOW_LINKS))),
            new Operation(
                "readlink", () -> FILES.readlink(a), () -> Files.readSymbolicLink(x).toString()),
            new Operation(
                "realpath",
                () -> ourRoot.toRealPath().relativize(Path.of(FILES.realpath(a))),
                () -> theirRoot.toRealPath().relativize(x.toRealPath())),
            new Operation(
                "readdir",
                () -> FILES.readdir(a).stream().map(DirEntry::name).collect(Collectors.toSet()),
                () -> list(x)),
            new Operation(
                "access",
                () -> orFalse(() -> FILES.access(a, AccessMode.WRITE)),
                () -> Files.isWritable(x)),
            new Operation("exists", () -> orFalse(() -> FILES.exists(a)), () -> Files.exists(x)),
            new Operation(
                "read", () -> hex(FILES.readAllBytes(a)), () -> hex(Files.readAllBytes(x))),
            new Operation("mkdir", () -> FILES.mkdir(a, 0777), () -> mkdir(x)),
            new Operation("mkdir", () -> FILES.mkdir(a, 0777), () -> mkdir(x)),
            new Operation("remove", () -> FILES.remove(a), () -> remove(x)),
            effect("write", () -> FILES.write(a, data), () -> Files.write(x, data)),
            effect(
                "append",
                () -> append(FILES.newOutputStream(a, APPEND), data),
                () -> append(Files.newOutputStream(x, APPEND), data)),
            effect(
                "rename",
                () -> FILES.rename(a, b),
                () -> Files.move(x, y, StandardCopyOption.ATOMIC_MOVE)),
            effect(
                "symlink",
                () -> FILES.symlink(second, a),
                () -> Files.createSymbolicLink(x, Path.of(second))),
            effect("link", () -> FILES.link(a, b), () -> Files.createLink(y, x)),
            effect("chmod", () -> FILES.chmod(a, mode), () -> setMode(x, mode)),
            effect(
                "truncate",
                () -> FILES.truncate(a, 0),
                () -> Files.newByteChannel(x, WRITE, TRUNCATE_EXISTING).close()),
            // java.nio opens a file to set its times, so it is asked only about readable ones.
            new Operation(
                "setTimes",
                () -> {
                  FILES.newByteChannel(a).close();
                  FILES.setTimes(a, time, null);
                  return FILES.stat(a).lastModifiedTime();
                },
                () -> {
                  Files.newByteChannel(x).close();
                  return Files.getLastModifiedTime(Files.setLastModifiedTime(x, time));
                }));
    Operation chosen = all.get(random.nextInt(all.size()));
    return new Operation(chosen.name + " " + first + " " + second, chosen.ours, chosen.theirs);
  }

  private static Operation effect(String name, Effect ours, Effect theirs) {
    Function<Effect, Callable<Object>> done =
        effect ->
            () -> {
              effect.run();
              return "done";
            };
    return new Operation(name, done.apply(ours), done.apply(theirs));
  }

  /** Never {@code ..}, so that no link leads out of the tree. */
  private static String path(Random random) {
    return random
        .ints(1 + random.nextInt(5) / 2, 0, NAMES.length)
        .mapToObj(i -> NAMES[i])
        .collect(Collectors.joining("/"));
  }

  /**
   * On a busy machine a FUSE mount has answered java.nio's own rename with {@code EAGAIN}, so there
   * alone a call is made again. That hides no fault: nulpad never makes up this error, a call that
   * gets it has changed nothing, and the result and the final trees are still compared.
   */
  private static Object outcome(Callable<Object> call) {
    boolean isOnFuse = System.getProperty("test.filesystem", "").startsWith("fuse");
    for (int retries = isOnFuse ? 3 : 0; ; retries--) {
      try {
        return call.call();
      } catch (Exception e) {
        if (retries == 0 || !(e instanceof IOException io && Errno.of(io) == Errno.EAGAIN)) {
          return e;
        }
      }
    }
  }

  private static Object orFalse(Callable<Object> call) {
    Object result = outcome(call);
    return result instanceof FileSystemException ? false : result;
  }

  private static String describe(BasicFileAttributes file) {
    return file.isDirectory()
        ? "directory"
        : file.isSymbolicLink() + " " + file.isRegularFile() + " " + file.size();
  }

  /** java.nio checks the right to read first, and nulpad that it is a directory. */
  private static Set<String> list(Path path) throws IOException {
    if (Files.isRegularFile(path)) {
      throw new NotDirectoryException(path.toString());
    }
    return rawNames(path);
  }

  private static boolean mkdir(Path path) throws IOException {
    try {
      return Files.createDirectory(path) != null;
    } catch (FileAlreadyExistsException e) {
      return false;
    }
  }

  private static boolean remove(Path path) throws IOException {
    try {
      return Files.deleteIfExists(path);
    } catch (FileSystemException e) {
      if (Errno.of(e) == Errno.ENOTDIR) {
        return false;
      }
      throw e;
    }
  }

  private static void append(OutputStream stream, byte[] data) throws IOException {
    try (stream) {
      stream.write(data);
    }
  }

  /** Makes a tree readable, and returns the modes that it had. */
  private static String unlocked(Path path) throws IOException {
    String modes = Integer.toOctalString(mode(path));
    if (!Files.isSymbolicLink(path)) {
      setMode(path, 0700);
    }
    for (String name : NAMES) {
      if (Files.isDirectory(path, NOFOLLOW_LINKS)
          && Files.exists(path.resolve(name), NOFOLLOW_LINKS)) {
        modes += "(" + name + unlocked(path.resolve(name)) + ")";
      }
    }
    return modes;
  }
}
