package dev.nulpad.safety.stage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.safety.scenario.Acl;
import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.safety.scenario.Entry.Kind;
import dev.nulpad.safety.scenario.Permissions;
import dev.nulpad.safety.scenario.Scenario;
import dev.nulpad.safety.scenario.User;
import dev.nulpad.support.Child;
import dev.nulpad.support.Probe;
import dev.nulpad.support.Steps;
import dev.nulpad.support.Support;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** The two file systems of the {@link Jail} on which trees are built, one tree at a time. */
public final class Stage {
  /** The working directory. */
  public static final String NEAR = "/near";

  public static final String FAR = "/far";
  public static final List<String> TOPS = List.of(NEAR, FAR);
  public static final FileTime LONG_AGO = FileTime.fromMillis(1_000_000_000_000L);
  public static final int UMASK = 022;

  private final ExecutorService rootThread = newThread();
  private final ExecutorService aliceThread = newThread();
  private final Map<User, Steps> steppedThreads = new EnumMap<>(User.class);
  private boolean hasBindMount;

  public Stage() throws Exception {
    Jail.requireInside();
    Probe.umask(UMASK);
    assertEquals(0, as(User.ALICE, () -> Probe.becomeMember(User.ALICE.id, User.STAFF)));
  }

  private static ExecutorService newThread() {
    return Executors.newSingleThreadExecutor(
        task -> {
          Thread thread = new Thread(task);
          thread.setDaemon(true);
          return thread;
        });
  }

  /** Runs {@code task} on that user's thread. The limit only keeps a broken call from hanging. */
  public <T> T as(User user, Callable<T> task) throws Exception {
    return (user == User.ROOT ? rootThread : aliceThread).submit(task).get(5, TimeUnit.MINUTES);
  }

  /** Makes a scenario's call on one thread, and tells the listener of each system call. */
  public String stepThrough(Scenario scenario, Subject subject, Steps.Listener listener)
      throws Exception {
    User user = scenario.user();
    if (!steppedThreads.containsKey(user)) {
      steppedThreads.put(
          user, new Steps(() -> user == User.ROOT ? 0 : Probe.becomeMember(user.id, User.STAFF)));
    }
    Call call = scenario.call();
    return steppedThreads
        .get(user)
        .run(listener, () -> subject.perform(call.withOptions(call.options(), call.glob(), 1)));
  }

  /** Puts both tops on file systems with these quirks of {@code quirkfs.c}, until the JVM ends. */
  public void useQuirks(String... quirks) throws IOException {
    clear(User.ROOT);
    for (String top : TOPS) {
      Path backing = Files.createDirectory(Path.of("/tmp" + top));
      Process server =
          Child.launch(backing, Child.testNative("quirkfs"), backing, top, List.of(quirks));
      assertEquals("mounted", server.inputReader().readLine());
    }
    assertEquals(0, Probe.chdir(NEAR));
  }

  /** Replaces what is on the stage with the scenario's tree. */
  public void build(Scenario scenario) throws IOException {
    clear(scenario.user());
    for (Entry entry : scenario.entries()) {
      create(entry, scenario.user());
    }
    // Afterwards, so that no entry inherits a group or an ACL.
    for (Entry entry : scenario.entries()) {
      if (entry.kind() == Kind.BIND_MOUNT) {
        hasBindMount = true;
        assertEquals(0, Probe.mount(entry.target(), entry.path(), Jail.BIND));
      } else if (entry.kind().isFile() || entry.kind().isDirectory()) {
        setAttributes(entry);
      }
    }
  }

  public Snapshot snapshot() throws IOException {
    return Snapshot.take(bindMounts());
  }

  /** Asks the kernel, because a call may have moved a directory above a mount point. */
  private List<String> bindMounts() {
    return !hasBindMount
        ? List.of()
        : Support.readProc("/proc/self/mountinfo")
            .lines()
            .map(line -> line.split(" ")[4])
            .filter(point -> point.startsWith(NEAR + "/") || point.startsWith(FAR + "/"))
            .toList();
  }

  private void clear(User owner) throws IOException {
    for (String point : bindMounts()) {
      assertEquals(0, Probe.unmount(point));
    }
    hasBindMount = false;
    for (String top : TOPS) {
      empty(new File(top));
      for (String attribute : List.of(Acl.ACCESS, Acl.DEFAULT, Entry.XATTR)) {
        Probe.setxattr(top, attribute, null);
      }
      setOwner(Path.of(top), owner.id, owner.id);
      Files.setAttribute(Path.of(top), "unix:mode", 0755);
    }
  }

  private static void empty(File directory) throws IOException {
    for (File entry : directory.listFiles()) {
      // Only a directory with entries resists, so no link is followed.
      if (!entry.delete()) {
        empty(entry);
        Files.delete(entry.toPath());
      }
    }
  }

  private static void create(Entry entry, User owner) throws IOException {
    Path path = Path.of(entry.path());
    switch (entry.kind()) {
      case DIRECTORY -> Files.createDirectory(path);
      case BIND_MOUNT -> setOwner(Files.createDirectory(path), owner.id, owner.id);
      case CROWDED_DIRECTORY -> {
        for (int i = 0; i < Entry.CROWD; i++) {
          Path file = Files.createDirectories(path.resolve("d" + i % 4)).resolve("f" + i);
          write(file, 0);
          setOwner(file, owner.id, owner.id);
          setOwner(file.getParent(), owner.id, owner.id);
        }
      }
      case FILE -> write(path, 0);
      case PADDED_FILE -> write(path, Entry.ZEROS);
      case SYMLINK ->
          setOwner(Files.createSymbolicLink(path, Path.of(entry.target())), owner.id, owner.id);
      case HARD_LINK -> Files.createLink(path, Path.of(entry.target()));
    }
  }

  private static void write(Path file, int zeros) throws IOException {
    try (OutputStream out = new FileOutputStream(file.toFile())) {
      out.write(new byte[zeros]);
      out.write(file.toString().getBytes(ISO_8859_1));
    }
    file.toFile().setLastModified(LONG_AGO.toMillis());
  }

  private static void setAttributes(Entry entry) throws IOException {
    Permissions wanted = entry.permissions();
    Path path = Path.of(entry.path());
    setOwner(path, wanted.uid(), wanted.gid());
    if (entry.hasXattr()) {
      assertEquals(0, Probe.setxattr(entry.path(), Entry.XATTR, new byte[] {'1'}));
    }
    if (!wanted.acl().isEmpty()) {
      assertEquals(0, Probe.setxattr(entry.path(), Acl.ACCESS, wanted.acl().encoded()));
    }
    if (!wanted.defaultAcl().isEmpty()) {
      assertEquals(0, Probe.setxattr(entry.path(), Acl.DEFAULT, wanted.defaultAcl().encoded()));
    }
    Files.setAttribute(path, "unix:mode", wanted.mode());
  }

  private static void setOwner(Path path, int uid, int gid) throws IOException {
    Files.setAttribute(path, "unix:uid", uid, NOFOLLOW_LINKS);
    Files.setAttribute(path, "unix:gid", gid, NOFOLLOW_LINKS);
  }
}
