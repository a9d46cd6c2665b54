package dev.nulpad.packaging;

import static dev.nulpad.support.Support.touch;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;

import dev.nulpad.Nulpad;
import dev.nulpad.support.Child;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.felix.framework.Felix;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jar inside other packaging: relocated by a shading plugin, and as an OSGi bundle. */
@Tag("process")
@Tag("concurrent")
class HostsTest {
  private static final String USE =
      "NativeFiles.utf8().scan(\"tree\", ScanOptions.defaults()).path(0) + \" \" +"
          + " Nulpad.backend()";

  @TempDir Path dir;

  @Test
  @Tag("slow")
  void twoRelocatedCopiesShareAJvm() throws Exception {
    touch(dir, "tree/file");
    Path repository = Files.createDirectories(dir.resolve("repository/test/nulpad/1"));
    Files.copy(Path.of(Child.JAR), repository.resolve("nulpad-1.jar"));
    Files.writeString(
        dir.resolve("pom.xml"),
        """
        <project>
          <modelVersion>4.0.0</modelVersion>
          <groupId>test</groupId><artifactId>shaded</artifactId><version>1</version>
          <repositories><repository><id>here</id><url>file://${basedir}/repository</url></repository></repositories>
          <dependencies><dependency><groupId>test</groupId><artifactId>nulpad</artifactId><version>1</version></dependency></dependencies>
          <build><plugins><plugin>
            <artifactId>maven-shade-plugin</artifactId><version>3.6.0</version>
            <executions><execution><goals><goal>shade</goal></goals></execution></executions>
            <configuration>
              <outputFile>${copy}.jar</outputFile>
              <relocations><relocation><pattern>${from}</pattern><shadedPattern>${to}</shadedPattern></relocation></relocations>
            </configuration>
          </plugin></plugins></build>
        </project>
        """);
    for (String relocation : List.of("one dev.nulpad one.files", "two dev two_2.shaded.dev")) {
      String[] words = relocation.split(" ");
      Child built =
          Child.run(
              dir,
              "mvn",
              "--quiet",
              "--batch-mode",
              "-Dmaven.repo.local=" + dir.resolve("local"),
              "-Dmaven.main.skip",
              "-Dmaven.test.skip",
              "-Dcopy=" + words[0],
              "-Dfrom=" + words[1],
              "-Dto=" + words[2],
              "package");
      assertEquals(0, built.status(), built.output());
    }
    String both =
        Stream.of("one.files.", "two_2.shaded.dev.nulpad.")
            .map(prefix -> USE.replaceAll("NativeFiles|ScanOptions|Nulpad", prefix + "$0"))
            .collect(Collectors.joining(" + \", \" + "));
    Files.writeString(
        dir.resolve("Both.java"),
        "class Both { public static void main(String[] a) throws Exception { System.out.print("
            + both
            + "); } }");
    assertEquals(
        "file NATIVE, file NATIVE",
        Child.run(
                dir,
                Child.JAVA,
                "--enable-native-access=ALL-UNNAMED",
                "-Xcheck:jni",
                "-cp",
                "one.jar:two.jar",
                "Both.java")
            .succeeded());
  }

  @Test
  void aBundleImportsItInFelix() throws Exception {
    touch(dir, "tree/file");
    Files.writeString(
        dir.resolve("User.java"),
        "import dev.nulpad.*; public class User { public static String use() throws Exception {"
            + " return "
            + USE
            + "; } }");
    Files.writeString(
        dir.resolve("manifest"),
        "Bundle-ManifestVersion: 2\nBundle-SymbolicName: user\nImport-Package: dev.nulpad\n");
    Child.run(dir, Child.JAVA + "c", "-cp", Child.JAR, "User.java").succeeded();
    Child.run(
            dir,
            Path.of(Child.JAVA).resolveSibling("jar"),
            "cfm",
            "user.jar",
            "manifest",
            "User.class")
        .succeeded();
    Child.scenario(dir, HostsTest.class, "inFelix", Child.JAVA);
  }

  static void inFelix(Path dir) throws Exception {
    Felix felix =
        new Felix(
            Map.of(
                "org.osgi.framework.storage",
                dir + "/cache",
                "felix.service.urlhandlers",
                "false"));
    felix.start();
    try {
      felix.getBundleContext().installBundle(Path.of(Child.JAR).toUri().toString());
      Class<?> user =
          felix
              .getBundleContext()
              .installBundle(dir.resolve("user.jar").toUri().toString())
              .loadClass("User");
      assertNotSame(Nulpad.class, user.getClassLoader().loadClass(Nulpad.class.getName()));
      assertEquals("file NATIVE", user.getMethod("use").invoke(null));
    } finally {
      felix.stop();
      felix.waitForStop(0);
    }
  }
}
