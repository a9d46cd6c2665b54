package dev.nulpad.internal.load;

import static dev.nulpad.support.Support.mode;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlacesTest {
  @TempDir Path dir;

  @Test
  void thePlatformComesFromTheRunningProcess() {
    assertEquals(
        "linux-x86_64-gnu",
        Platform.of("Linux", "amd64", "r-xp /usr/lib/libc.so.6\nr-xp /opt/musl/libx.so\n").name());
    assertEquals(
        "linux-aarch64-musl",
        Platform.of("Linux", "aarch64", "r-xp /lib/ld-musl-aarch64.so.1\n").name());
    assertEquals(
        "linux-x86_64-musl", Platform.of("Linux", "amd64", "r-xp /usr/lib/libc.so\n").name());
    assertEquals(
        "linux-x86_64-gnu",
        Platform.of("Linux", "amd64", "r--p /opt/ld-musl-x86_64.so.1\nr-xp /lib/libc.so.6\n")
            .name());
    assertEquals("macos-aarch64", Platform.of("Mac OS X", "aarch64", "").name());
  }

  @Test
  @Tag("unix")
  void theLibraryIsUnpackedWhereNobodyElseCanLook() throws IOException {
    try (PrivateDirectory unpacked = PrivateDirectory.createIn(dir.toString())) {
      assertEquals(0700, mode(Path.of(unpacked.write(new byte[1])).getParent()));
    }
  }
}
