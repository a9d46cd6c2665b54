package dev.nulpad.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrowsExactly;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Errno;
import dev.nulpad.NativeFiles;
import dev.nulpad.Nulpad;
import dev.nulpad.Tree;
import dev.nulpad.internal.choice.BackendChoice;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.InvocationTargetException;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.function.Executable;

/** What the tests share. Facts about files come from java.nio, never from the code under test. */
public final class Support {
  public static final NativeFiles FILES = NativeFiles.utf8();
  public static final NativeFiles LATIN1 = NativeFiles.latin1();

  public static final boolean IS_WINDOWS = File.separatorChar == '\\';

  private static final int NOBODY = 65534;

  private Support() {}

  public static <T extends IOException> T assertErrno(Class<T> type, Errno errno, Executable call) {
    T thrown = assertThrowsExactly(type, call);
    assertEquals(errno, Errno.of(thrown), thrown.toString());
    return thrown;
  }

  public static FileSystemException assertErrno(Errno errno, Executable call) {
    return assertErrno(FileSystemException.class, errno, call);
  }

  /** Less on FUSE and under Wine, where each name of each path costs a request. */
  public static int sized(int amount) {
    return IS_WINDOWS || System.getProperty("test.filesystem", "").startsWith("fuse")
        ? Math.max(amount / 8, 1)
        : amount;
  }

  public static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  public static String hex(byte[] bytes) {
    return HexFormat.of().withUpperCase().formatHex(bytes);
  }

  /** A name given with percent escapes, which java.nio turns into bytes in any locale. */
  public static Path raw(Path directory, String escaped) {
    return Path.of(URI.create(directory.toUri() + escaped));
  }

  public static Set<String> rawNames(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      int prefix = directory.toUri().toString().length();
      return entries
          .map(entry -> entry.toUri().toString().substring(prefix).replace("/", ""))
          .collect(Collectors.toSet());
    }
  }

  /** A symbolic link. The test is skipped where none can be made, as under Wine. */
  public static Path link(Path link, Path target) throws IOException {
    Files.createSymbolicLink(link, target);
    assumeTrue(Files.isSymbolicLink(link), "this system makes no symbolic links");
    return link;
  }

  /** Makes a file that holds its own name, with its parents. */
  public static String touch(Path root, String path) throws IOException {
    Path file = root.resolve(path);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, file.getFileName().toString()).toString();
  }

  public static int mode(Path file) throws IOException {
    return (Integer) Files.getAttribute(file, "unix:mode", NOFOLLOW_LINKS) & 07777;
  }

  public static void setMode(Path file, int mode) throws IOException {
    Files.setAttribute(file, "unix:mode", mode);
  }

  /** Large enough for helper threads to start. Returns the files. */
  public static List<String> wideTree(Path root, int directories, int filesEach)
      throws IOException {
    List<String> files = new ArrayList<>();
    for (int directory = 0; directory < directories; directory++) {
      Path parent = Files.createDirectories(root.resolve("d" + directory % 5 + "/e" + directory));
      for (int file = 0; file < filesEach; file++) {
        files.add(Files.createFile(parent.resolve("f" + file)).toString());
      }
    }
    return files;
  }

  /** A chain of directories named {@code d}, each with files on both sides of it. */
  public static void deepTree(Path root, int levels) throws IOException {
    Files.createDirectories(root);
    Path chain = root.resolve("d");
    for (int level = 0; level < levels; level++) {
      // Built from the bottom, so that no path is long.
      Path above = Files.createDirectory(root.resolve("above"));
      Files.createFile(above.resolve("a" + level));
      if (level > 0) {
        Files.move(chain, above.resolve("d"));
      }
      Files.createFile(above.resolve("z" + level));
      Files.move(above, chain);
    }
  }

  /** Files, directories and links of every sort, with names that sort awkwardly. */
  public static void randomTree(Path root, Random random, int entries) throws IOException {
    List<Path> directories = new ArrayList<>(List.of(Files.createDirectories(root)));
    String[] stems = {"a", IS_WINDOWS ? "a+" : "a.", "a-", "b", "a0"};
    for (int i = 0; i < entries; i++) {
      int pick = random.nextBoolean() ? directories.size() - 1 : random.nextInt(directories.size());
      Path entry =
          directories
              .get(pick)
              .resolve(
                  stems[random.nextInt(5)] + stems[random.nextInt(5)].repeat(random.nextInt(3)));
      int kind = random.nextInt(10);
      if (Files.exists(entry, NOFOLLOW_LINKS)) {
        continue;
      } else if (kind < 3) {
        directories.add(Files.createDirectory(entry));
      } else if (kind < 4 && !IS_WINDOWS) {
        Files.createSymbolicLink(entry, Path.of(stems[random.nextInt(5)]));
      } else {
        Files.write(entry, new byte[random.nextInt(3)]);
      }
    }
  }

  /** Each entry's type, mode, link count and contents, by its path below {@code root}. */
  public static Map<String, String> snapshot(Path root) throws IOException {
    Map<String, String> entries = new TreeMap<>();
    try (Stream<Path> all = Files.walk(root)) {
      for (Path entry : all.skip(1).toList()) {
        String contents =
            Files.isSymbolicLink(entry)
                ? "-> " + Files.readSymbolicLink(entry)
                : Files.isRegularFile(entry) ? hex(Files.readAllBytes(entry)) : "";
        entries.put(
            root.relativize(entry).toString().replace(File.separatorChar, '/'),
            new TreeMap<>(
                    Files.readAttributes(
                        entry, IS_WINDOWS ? "isDirectory" : "unix:mode,nlink", NOFOLLOW_LINKS))
                + contents);
      }
    }
    return entries;
  }

  public static List<String> paths(Tree tree) {
    return IntStream.range(0, tree.size()).mapToObj(tree::path).toList();
  }

  /** Starts a thread that ends with the task, and takes with it whatever the task did to it. */
  public static FutureTask<Void> start(Executable body) {
    FutureTask<Void> task =
        new FutureTask<>(
            () -> {
              try {
                body.execute();
                return null;
              } catch (Throwable thrown) {
                throw new InvocationTargetException(thrown);
              }
            });
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  public static void finish(FutureTask<Void> task) throws Throwable {
    try {
      task.get(30, TimeUnit.MINUTES);
    } catch (ExecutionException e) {
      throw e.getCause().getCause();
    }
  }

  public static void onThread(Executable body) throws Throwable {
    finish(start(body));
  }

  /** Runs {@code body} as a user without privileges, who owns {@code home}. */
  public static void unprivileged(Path home, Executable body) throws Throwable {
    assumeFalse(IS_WINDOWS, "needs Unix permissions");
    BackendChoice.engine();
    boolean isRoot = Probe.uid() == 0;
    if (isRoot) {
      Files.setAttribute(home, "unix:uid", NOBODY);
    }
    onThread(
        () -> {
          assertEquals(0, isRoot ? Probe.becomeUser(NOBODY) : 0);
          body.execute();
        });
  }

  public static void withOwnMounts(Executable body) throws Throwable {
    assumeFalse(IS_WINDOWS, "needs Linux");
    onThread(
        () -> {
          assumeTrue(Probe.unshareMounts() == 0, "mounting needs root");
          body.execute();
        });
  }

  /** Mounts a tmpfs, or binds {@code source} if {@code flags} say so. */
  public static void mount(Path source, Path target, long flags) throws IOException {
    assertEquals(
        0, Probe.mount(source.toString(), Files.createDirectories(target).toString(), flags));
  }

  /** The descriptors that are open on something below {@code root}. */
  public static List<Path> openDescriptors(Path root) throws IOException {
    List<Path> found = new ArrayList<>();
    for (String number : IS_WINDOWS ? new String[0] : new File("/proc/self/fd").list()) {
      Path descriptor = Path.of("/proc/self/fd", number);
      try {
        if (Files.readSymbolicLink(descriptor).toString().startsWith(root.toString())) {
          found.add(descriptor);
        }
      } catch (NoSuchFileException closedMeanwhile) {
        // Such as the one that listed the directory.
      }
    }
    return found;
  }

  public static long helperThreads() {
    return Arrays.stream(new File("/proc/self/task").list())
        .filter(task -> readProc("/proc/self/task/" + task + "/comm").startsWith("nulpad-helper"))
        .count();
  }

  /** A number from {@code /proc/self/status}. Sizes are in KiB. */
  public static long memoryStatus(String field) {
    Matcher line = Pattern.compile(field + ":\\s+(\\d+)").matcher(readProc("/proc/self/status"));
    assertTrue(line.find());
    return Long.parseLong(line.group(1));
  }

  public static long directBytes() {
    return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
        .mapToLong(BufferPoolMXBean::getMemoryUsed)
        .sum();
  }

  public static long usedHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  public static long allocatedBy(Executable body) throws Throwable {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    body.execute();
    return threads.getCurrentThreadAllocatedBytes() - before;
  }

  /**
   * Some run must allocate nothing. Early ones load, link and wait for the compiler, and a thread
   * that has a class's first method optimised makes that class's string constants. Waiting for such
   * a run hides no fault: each run makes the same calls, so one that makes garbage makes it in
   * every run.
   */
  public static void assertMakesNoGarbage(Executable body) throws Throwable {
    long bytes = allocatedBy(body);
    // The limit only keeps a broken test from hanging.
    for (long end = System.nanoTime() + 30_000_000_000L; bytes > 0 && System.nanoTime() < end; ) {
      bytes = allocatedBy(body);
    }
    assertEquals(0, bytes);
  }

  /** The limit only keeps a broken test from hanging. */
  public static void await(BooleanSupplier condition) throws InterruptedException {
    for (int waited = 0; !condition.getAsBoolean(); waited++) {
      assertTrue(waited < 60_000, "the condition never held");
      Thread.sleep(1);
    }
  }

  /** Empty if there is no such file. */
  public static String readProc(String file) {
    try (InputStream in = new FileInputStream(file)) {
      return new String(in.readAllBytes(), ISO_8859_1);
    } catch (IOException absent) {
      return "";
    }
  }

  public static boolean isNative() {
    return Nulpad.isAvailable();
  }

  public static void assumeNative(String why) {
    assumeTrue(isNative(), why);
  }

  public static void mkfifo(String path) throws IOException {
    assumeFalse(IS_WINDOWS, "needs named pipes");
    if (isNative()) {
      FILES.mkfifo(path, 0600);
    } else {
      assertEquals(
          0, new ProcessBuilder("mkfifo", "-m", "600", path).start().onExit().join().exitValue());
    }
  }
}
