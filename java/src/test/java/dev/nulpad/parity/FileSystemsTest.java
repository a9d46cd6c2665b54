package dev.nulpad.parity;

import dev.nulpad.support.Child;
import dev.nulpad.support.Mounts;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the tests tagged {@code filesystem} again on each kind of file system. */
@Tag("process")
@Tag("concurrent")
@Order(1)
class FileSystemsTest {
  @TempDir Path dir;

  @Test
  @Tag("slow")
  void theSameTestsPassOnFuse() throws Throwable {
    theSameTestsPassOn("fuse same-inode posix");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tmpfs size=1g", "overlay", "btrfs", "xfs"})
  void theSameTestsPassOn(String kind) throws Throwable {
    Mounts.with(
        dir,
        kind,
        point ->
            Child.junit(
                dir,
                List.of(
                    Child.JAVA,
                    "-XX:TieredStopAtLevel=1",
                    "-Djava.io.tmpdir=" + point,
                    "-Dtest.filesystem=" + kind),
                "--include-tag=filesystem"));
  }
}
