package dev.nulpad.packaging;

import static dev.nulpad.support.Child.assertContains;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.internal.Version;
import dev.nulpad.support.Child;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;

/**
 * Stages a release with a throwaway key, and uses it from outside the project. The jar holds this
 * machine's library alone, because the cross build takes minutes.
 */
@Tag("process")
@Tag("release")
@Tag("concurrent")
@Execution(ExecutionMode.SAME_THREAD)
class ReleaseTest {
  private static final String NAME = "nulpad-" + Version.NUMBER;
  private static final String URL = "https://example.invalid/?a=$b&c=<%s>";
  private static final String GIT = "ssh://git@example.invalid/nulpad.git";
  private static final String KEY = "throwaway@example.invalid";

  @TempDir static Path home;

  private static Path project;
  private static Path repository;
  private static List<String> withKeys;
  private static String cZip;
  private static List<String> endings;

  @TempDir Path dir;

  @BeforeAll
  static void stage() throws Exception {
    Path keys = Files.createDirectory(home.resolve("keys"));
    Files.setPosixFilePermissions(keys, PosixFilePermissions.fromString("rwx------"));
    withKeys = List.of("env", "GNUPGHOME=" + keys);
    gpg("--passphrase=", "--quick-generate-key", KEY, "ed25519", "sign").succeeded();
    project = ExamplesTest.copy("", home.resolve("project"));
    Child.run(home, Path.of(Child.JAVA).resolveSibling("jar"), "xf", Child.JAR, "dev/nulpad/native")
        .succeeded();
    Child.run(
            project,
            withKeys,
            "NULPAD_TEST_HOST_LIBRARY=" + home.resolve("dev/nulpad/native"),
            List.of("./dev", "release", "--url", URL, "--git", GIT, "--key", KEY))
        .succeeded();
    repository = project.resolve("build/release/repository");
    cZip = "-c-" + namesIn(home.resolve("dev/nulpad/native")).iterator().next() + ".zip";
    endings = List.of(".jar", ".pom", "-sources.jar", "-javadoc.jar", cZip);
  }

  @AfterAll
  static void stopTheKeyAgent() throws Exception {
    Child.run(home, withKeys, "gpgconf", "--kill", "gpg-agent").succeeded();
  }

  private static Child gpg(Object... arguments) throws Exception {
    return Child.run(home, withKeys, "gpg", "--batch", List.of(arguments));
  }

  private static String pathOf(String ending) {
    return "dev/nulpad/nulpad/" + Version.NUMBER + "/" + NAME + ending;
  }

  private static Path staged(String ending) {
    return repository.resolve(pathOf(ending));
  }

  private static Set<String> namesIn(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.map(entry -> entry.getFileName().toString()).collect(Collectors.toSet());
    }
  }

  @Test
  void eachFileIsSignedAndHasChecksums() throws Exception {
    Map<String, String> algorithms =
        Map.of(".md5", "MD5", ".sha1", "SHA-1", ".sha256", "SHA-256", ".sha512", "SHA-512");
    for (String ending : endings) {
      assertContains(gpg("--verify", staged(ending + ".asc"), staged(ending)).succeeded(), KEY);
      byte[] contents = Files.readAllBytes(staged(ending));
      for (var sum : algorithms.entrySet()) {
        assertEquals(
            HexFormat.of().formatHex(MessageDigest.getInstance(sum.getValue()).digest(contents)),
            Files.readString(staged(ending + sum.getKey())));
      }
    }
    assertContains(gpg("--verify", staged(".jar.asc"), staged(".pom")).failed(), "BAD signature");
  }

  @Test
  void theBundleHoldsTheSameFiles() throws IOException {
    Set<String> names = namesIn(staged(".jar").getParent());
    assertEquals(6 * endings.size(), names.size(), names.toString());
    try (FileSystem bundle =
        FileSystems.newFileSystem(repository.resolveSibling(NAME + "-bundle.zip"))) {
      Path jar = bundle.getPath(pathOf(".jar"));
      assertEquals(names, namesIn(jar.getParent()));
      assertEquals(-1, Files.mismatch(staged(".jar"), jar));
    }
  }

  @Test
  void thePomHasWhatMavenCentralDemands() throws Exception {
    Document pom =
        DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(staged(".pom").toFile());
    XPath query = XPathFactory.newInstance().newXPath();
    String demanded =
        "groupId artifactId name description licenses/license/name licenses/license/url"
            + " developers/developer/name scm/developerConnection scm/url";
    for (String element : demanded.split(" ")) {
      assertNotEquals("", query.evaluate("/project/" + element, pom), element);
    }
    assertEquals(Version.NUMBER, query.evaluate("/project/version", pom));
    assertEquals(URL, query.evaluate("/project/url", pom));
    assertEquals("scm:git:" + GIT, query.evaluate("/project/scm/connection", pom));
    assertEquals("0", query.evaluate("count(//dependency)", pom));
  }

  @Test
  void theMainJarHoldsTheLibrariesAndTheirLicences() throws IOException {
    try (FileSystem jar = FileSystems.newFileSystem(staged(".jar"))) {
      assertEquals(1, namesIn(jar.getPath("dev/nulpad/native")).size());
      assertContains(Files.readString(jar.getPath("META-INF/LICENSE")), "Apache License");
      Path licenses = jar.getPath("META-INF/licenses");
      String index = Files.readString(licenses.resolve("README.txt"));
      assertContains(index, "\nrustix-", "\nmemchr-", "\nlinux-raw-sys-", "\nrust-std-");
      // Only the standard library uses this one.
      assertContains(index, "\nminiz_oxide-");
      // A macro, and crates that only tests and examples use.
      for (String unlinked : List.of("syn", "jni-sys-macros", "tempfile", "combine")) {
        assertFalse(index.contains("\n" + unlinked + "-"), index);
      }
      for (String line : index.lines().skip(2).toList()) {
        Path folder = licenses.resolve(line.split(":")[0]);
        long bytes = 0;
        for (String text : namesIn(folder)) {
          bytes += Files.size(folder.resolve(text));
        }
        assertTrue(bytes > 500, line);
      }
    }
  }

  @Test
  void theZipIsAllThatACAuthorNeeds() throws Exception {
    Path unpacked = Files.createDirectory(ExamplesTest.copy("examples/c-jni", dir).resolve("c"));
    Child.run(unpacked, Path.of(Child.JAVA).resolveSibling("jar"), "xf", staged(cZip)).succeeded();
    assertEquals(Set.of("libnulpad.a", "nulpad.h", "LICENSE", "licenses"), namesIn(unpacked));
    assertContains(Files.readString(unpacked.resolve("licenses/README.txt")), "\njni-sys-");
    Child.run(dir, "make", "NULPAD=c", "JAVA_HOME=" + System.getProperty("java.home")).succeeded();
    List<String> options = List.of("--enable-native-access=ALL-UNNAMED", "-Djava.library.path=.");
    assertEquals(
        "caf\u00E9 is 5 bytes\n",
        Child.run(dir, Child.JAVA, options, "Names.java", "caf\u00E9").succeeded());
  }

  @Test
  void sourcesAndJavadocAreThere() throws IOException {
    try (FileSystem sources = FileSystems.newFileSystem(staged("-sources.jar"));
        FileSystem docs = FileSystems.newFileSystem(staged("-javadoc.jar"))) {
      assertTrue(Files.exists(sources.getPath("dev/nulpad/NativeFiles.java")));
      assertTrue(Files.exists(docs.getPath("dev.nulpad/dev/nulpad/NativeFiles.html")));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--git " + GIT + " --key " + KEY + ", needs --url",
    "--url example.invalid --git " + GIT + " --key " + KEY + ", needs --url",
    "--url " + URL + " --key " + KEY + ", needs --git",
    "--url " + URL + " --git " + GIT + ", needs --key",
    "--url " + URL + " --git " + GIT + " --key nobody@example.invalid, no secret key nobody",
    "--url, --url needs a value",
    "--upload, Unknown option --upload"
  })
  void aMissingParameterIsNamedAndChangesNothing(String options, String message) throws Exception {
    assertContains(
        Child.run(project, withKeys, "./dev", "release", List.of(options.split(" "))).failed(),
        message);
    assertTrue(Files.exists(staged(".jar.asc")));
  }

  /** The first block of that language on the page that users paste from. */
  private static String pasted(String language) throws IOException {
    String page = Files.readString(Child.PROJECT.resolve("docs/installing.md"));
    return page.split("```" + language + "\n", 2)[1].split("```", 2)[0];
  }

  @Test
  void gradleResolvesIt() throws Exception {
    ExamplesTest.copy("examples/gradle", dir);
    Files.delete(dir.resolve("src/main/java/module-info.java"));
    Files.writeString(
        dir.resolve("build.gradle"),
        "plugins { id 'java' }\n"
            + pasted("groovy")
                .replace("mavenLocal()", "maven { url = '" + repository.toUri() + "' }")
            + "task libraries(type: Copy) { from configurations.runtimeClasspath; into 'lib' }\n");
    Child built = Child.run(dir, "gradle", "--quiet", "--no-daemon", "classes", "libraries");
    assertEquals(0, built.status(), built.output());
    assertEquals(Set.of(NAME + ".jar"), namesIn(dir.resolve("lib")));
    runsNatively("build/classes/java/main", dir.resolve("lib/" + NAME + ".jar"));
  }

  @Test
  void mavenResolvesIt() throws Exception {
    Path pom = ExamplesTest.copy("examples/maven", dir).resolve("pom.xml");
    String[] around = Files.readString(pom).split("</?dependencies>");
    Files.writeString(
        pom,
        around[0]
            + ("<repositories><repository><id>staged</id><url>" + repository.toUri() + "</url>")
            + "<releases><checksumPolicy>fail</checksumPolicy></releases>"
            + "</repository></repositories>"
            + ("<dependencies>" + pasted("xml") + "</dependencies>")
            + around[2]);
    Path local = dir.resolve("local");
    Child built =
        Child.run(dir, "mvn", "--quiet", "--batch-mode", "-Dmaven.repo.local=" + local, "compile");
    assertEquals(0, built.status(), built.output());
    runsNatively("target/classes", local.resolve(pathOf(".jar")));
  }

  private void runsNatively(String classes, Path resolved) throws Exception {
    assertEquals(-1, Files.mismatch(staged(".jar"), resolved));
    Files.writeString(Files.createDirectory(dir.resolve("listed")).resolve("file"), "12345");
    assertEquals(
        "file FILE 5\n",
        Child.run(
                dir,
                List.of(Child.JAVA, "--enable-native-access=ALL-UNNAMED"),
                List.of("-Dnulpad.backend=native", "-cp", classes + File.pathSeparator + resolved),
                List.of("example.ListTree", "listed"))
            .succeeded());
  }
}
