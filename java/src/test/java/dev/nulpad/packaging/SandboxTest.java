package dev.nulpad.packaging;

import static dev.nulpad.support.Child.assertContains;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.support.Child;
import dev.nulpad.support.Probe;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Loading as a user who is not root, in the places where build tools run. */
@Tag("process")
@Tag("concurrent")
class SandboxTest {
  private static final int USER = 4321;

  @TempDir Path dir;

  private Path own;

  @BeforeEach
  void shareTheJar() throws IOException {
    assumeTrue(Probe.uid() == 0, "becoming another user needs root");
    setMode(dir, 0755);
    setMode(Files.copy(Path.of(Child.JAR), dir.resolve("nulpad.jar")), 0644);
    own = ownedBy(USER, dir.resolve("own"));
    touch(dir, "tree/file");
  }

  private static Path ownedBy(int user, Path directory) throws IOException {
    Files.setAttribute(Files.createDirectory(directory), "unix:uid", user);
    setMode(directory, 0700);
    return directory;
  }

  /** {@code launcher} ends with a JVM and its options. */
  private Child as(int user, Object launcher, String... command) throws Exception {
    return Child.run(
        dir,
        "setpriv",
        "--reuid=" + user,
        "--regid=" + user,
        "--clear-groups",
        launcher,
        "-XX:-UsePerfData",
        "-jar",
        "nulpad.jar",
        List.of(command));
  }

  private void worksThroughJavaNio(Object launcher, String why, int warnings) throws Exception {
    assertContains(as(USER, launcher, "doctor").failed(), "back end: java.nio", why);
    Child survey = as(USER, launcher, "survey", "tree");
    assertEquals(0, survey.status(), survey.output());
    assertEquals(
        warnings,
        survey.output().lines().filter(line -> line.contains("works through java.nio")).count());
  }

  @ParameterizedTest
  @ValueSource(ints = {USER, 65534})
  void inAUserNamespace(int user) throws Exception {
    List<String> java = List.of("unshare", "-U", "-c", Child.JAVA);
    assumeTrue(
        Child.run(dir, "setpriv", "--reuid=" + user, "unshare", "-U", "-c", "true").status() == 0,
        "needs user namespaces");
    assertContains(as(user, java, "doctor").succeeded(), "back end: native");
    as(user, List.of(java, "-Dnulpad.tmpdir=" + ownedBy(user, dir.resolve("named"))), "doctor")
        .succeeded();
    // There every other user looks like root, and none of them may be trusted for it.
    Path foreign = ownedBy(999, dir.resolve("foreign"));
    setMode(foreign, 01777);
    assertContains(
        as(user, List.of(java, "-Dnulpad.tmpdir=" + foreign), "doctor").failed(),
        "belongs to another user");
  }

  @Test
  void whereTheOnlyWritablePlaceIsOpenToAll() throws Exception {
    Path shared = Files.createDirectory(dir.resolve("shared"));
    setMode(shared, 0777);
    Path inside = ownedBy(USER, shared.resolve("inside"));
    as(USER, List.of(Child.JAVA, "-Dnulpad.tmpdir=" + inside), "doctor").succeeded();
    assertEquals(Set.of(), rawNames(inside));
    worksThroughJavaNio(
        List.of(Child.JAVA, "-Dnulpad.tmpdir=" + shared), "writable by other users", 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0177", "0777"})
  void underAnyUmask(String umask) throws Exception {
    as(
            USER,
            List.of(
                "sh", "-c", "umask $0 && exec \"$@\"", umask, Child.JAVA, "-Dnulpad.tmpdir=" + own),
            "doctor")
        .succeeded();
    assertEquals(Set.of(), rawNames(own));
  }

  @Test
  void withoutALibraryTheCallsWorkAndOnlyAShippedPlatformWarns() throws Exception {
    worksThroughJavaNio(List.of(Child.JAVA, "-Dos.arch=riscv64"), "has no native library", 0);
    worksThroughJavaNio(List.of(Child.JAVA, "-Dnulpad.backend=nio"), "nulpad.backend is nio", 0);
    assertContains(
        as(USER, List.of(Child.JAVA, "-Dnulpad.backend=fast"), "inspect", "a").failed(),
        "must be auto, native or nio");
    try (FileSystem jar = FileSystems.newFileSystem(dir.resolve("nulpad.jar"));
        Stream<Path> files = Files.walk(jar.getPath("dev/nulpad/native"))) {
      Files.delete(files.filter(Files::isRegularFile).findFirst().orElseThrow());
    }
    setMode(dir.resolve("nulpad.jar"), 0644);
    worksThroughJavaNio(Child.JAVA, "this jar has no library", 1);
    assertContains(
        as(USER, List.of(Child.JAVA, "-Dnulpad.backend=native"), "inspect", "a").failed(),
        "unavailable");
  }

  @Test
  void whereNativeAccessIsDenied() throws Exception {
    Child survey =
        Child.run(
            dir,
            Child.javaFrom(24),
            "--illegal-native-access=deny",
            "-cp",
            "nulpad.jar",
            "dev.nulpad.cli.Main",
            "survey",
            "tree");
    assertEquals(0, survey.status(), survey.output());
    assertContains(survey.output(), "The two agree");
  }

  @Test
  void underASecurityManagerThePolicyHolds() throws Exception {
    assumeTrue(Runtime.version().feature() < 24, "later JDKs have no security manager");
    Files.writeString(
        dir.resolve("policy"),
        """
        grant codeBase "file:%s/nulpad.jar" { permission java.security.AllPermission; };
        grant { permission java.io.FilePermission "tree", "read,write"; permission java.io.FilePermission "tree/-", "read,write,delete"; };
        """
            .formatted(dir));
    Files.writeString(
        dir.resolve("Caller.java"),
        """
        import dev.nulpad.*;
        public class Caller {
          public static void main(String[] arguments) throws Exception {
            NativeFiles files = NativeFiles.utf8();
            files.mkdirs("tree/a/b", 0777);
            files.write("tree/a/b/new", new byte[3]);
            System.out.println(Nulpad.backend() + " " + files.stat("tree/file").size() + " " + files.scan("tree").size());
            files.deleteTree("tree/a");
            try {
              files.readAllBytes("policy");
            } catch (SecurityException denied) {
              System.out.println("denied " + files.readdir("tree"));
            }
          }
        }
        """);
    Child.run(dir, Child.JAVA + "c", "-d", "classes", "-cp", "nulpad.jar", "Caller.java")
        .succeeded();
    Child.run(dir, "chown", "-R", USER, "tree").succeeded();
    Child run =
        Child.run(
            dir,
            "setpriv",
            "--reuid=" + USER,
            Child.JAVA,
            "-XX:-UsePerfData",
            "-Djava.security.manager",
            "-Djava.security.policy==policy",
            "-cp",
            "nulpad.jar:classes",
            "Caller");
    assertContains(run.output(), "NIO 4 4\n", "denied [file (FILE)]");
  }
}
