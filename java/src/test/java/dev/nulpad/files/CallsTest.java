package dev.nulpad.files;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.LATIN1;
import static dev.nulpad.support.Support.assertErrno;
import static dev.nulpad.support.Support.assertMakesNoGarbage;
import static dev.nulpad.support.Support.assumeNative;
import static dev.nulpad.support.Support.isNative;
import static dev.nulpad.support.Support.mode;
import static dev.nulpad.support.Support.mount;
import static dev.nulpad.support.Support.onThread;
import static dev.nulpad.support.Support.rawNames;
import static dev.nulpad.support.Support.setMode;
import static dev.nulpad.support.Support.touch;
import static dev.nulpad.support.Support.unprivileged;
import static dev.nulpad.support.Support.withOwnMounts;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.DirEntry;
import dev.nulpad.Errno;
import dev.nulpad.FileType;
import dev.nulpad.NativeDirectory;
import dev.nulpad.NativeString;
import dev.nulpad.Stat;
import dev.nulpad.internal.choice.BackendChoice;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.support.Faults;
import dev.nulpad.support.Faults.Call;
import dev.nulpad.support.Probe;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CallsTest {
  @TempDir Path dir;

  @Test
  @Tag("unix")
  void statAgreesWithNio() throws IOException {
    Path file = Path.of(touch(dir, "file"));
    setMode(file, 04751);
    Files.createLink(dir.resolve("second"), file);
    Support.link(dir.resolve("link"), file);
    Stat stat = FILES.stat(dir + "/link");
    Map<String, Object> actual =
        Map.of(
            "ino",
            stat.inode(),
            "dev",
            stat.device(),
            "uid",
            stat.uid(),
            "gid",
            stat.gid(),
            "size",
            stat.size(),
            "nlink",
            (int) stat.linkCount(),
            "mode",
            0100000 | stat.mode(),
            "ctime",
            stat.changeTime(),
            "lastModifiedTime",
            stat.lastModifiedTime(),
            "lastAccessTime",
            stat.lastAccessTime());
    assertEquals(Files.readAttributes(file, "unix:" + String.join(",", actual.keySet())), actual);
    assertEquals(stat.changeTime().to(TimeUnit.NANOSECONDS), stat.changedNanos());
    assertEquals(stat, FILES.lstat(NativeString.of(file.toString())));
    assertEquals(stat.fileKey(), FILES.stat(dir + "/second").fileKey());
    assertNotEquals(stat.fileKey(), FILES.lstat(dir + "/link").fileKey());
  }

  @Test
  @Tag("unix")
  void everyTypeIsToldApart() throws IOException {
    touch(dir, "FILE");
    FILES.mkdir(dir + "/DIRECTORY", 0777);
    FILES.symlink("DIRECTORY", dir + "/SYMLINK");
    Support.mkfifo(dir + "/FIFO");
    try (ServerSocketChannel socket = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      socket.bind(UnixDomainSocketAddress.of(dir.resolve("SOCKET")));
    }
    List<DirEntry> entries = FILES.readdir(NativeString.of(dir.toString()));
    assertEquals(5, entries.size());
    for (DirEntry entry : entries) {
      assertEquals(entry.name(), entry.type().name());
      assertEquals(entry.type(), FILES.lstat(dir + "/" + entry.name()).type());
    }
    assertEquals(FileType.CHAR_DEVICE, FILES.stat("/dev/null").type());
    assertTrue(FILES.stat(dir + "/FIFO").isOther());
  }

  @Test
  @Tag("unix")
  void onlyAbsenceGivesNull() throws IOException {
    String file = touch(dir, "file");
    FILES.symlink("loop", dir + "/loop");
    FILES.symlink("nowhere", dir + "/dangling");
    for (String absent :
        List.of("", dir + "/none", file + "/below", file + "/", dir + "/dangling")) {
      assertNull(FILES.statOrNull(absent));
      assertFalse(FILES.exists(NativeString.of(absent)));
      assertFalse(FILES.access(absent));
    }
    assertTrue(FILES.lstatOrNull(dir + "/dangling").isSymbolicLink());
    assertErrno(Errno.ELOOP, () -> FILES.statOrNull(dir + "/loop"));
    assertErrno(Errno.ELOOP, () -> FILES.exists(dir + "/loop"));
  }

  @Test
  @Tag("native")
  void aMissingFileAllocatesNothing() throws Throwable {
    String missing = dir + "/missing-\u6F22";
    NativeString encoded = NativeString.of(missing);
    Executable calls =
        () -> {
          for (int i = 0; i < 1000; i++) {
            assertFalse(
                FILES.exists(missing)
                    || FILES.lstatOrNull(missing) != null
                    || FILES.exists(encoded));
          }
        };
    assertMakesNoGarbage(calls);
  }

  @Test
  @Tag("unix")
  void failuresAreTheStandardExceptionsWithTheCallersPaths() throws IOException {
    String file = touch(dir, "full/file");
    String full = dir + "//full";
    NoSuchFileException missing =
        assertErrno(
            NoSuchFileException.class, Errno.ENOENT, () -> FILES.rename(dir + "/./a%s", full));
    assertEquals(List.of(dir + "/./a%s", full), List.of(missing.getFile(), missing.getOtherFile()));
    assertFalse(missing.getReason().isEmpty());
    assertEquals(
        full,
        assertErrno(DirectoryNotEmptyException.class, Errno.ENOTEMPTY, () -> FILES.remove(full))
            .getFile());
    assertEquals(
        file,
        assertErrno(FileAlreadyExistsException.class, Errno.EEXIST, () -> FILES.symlink("x", file))
            .getFile());
    assertEquals(
        file,
        assertErrno(
                NotLinkException.class, Errno.EINVAL, () -> FILES.readlink(NativeString.of(file)))
            .getFile());
    assertErrno(NotDirectoryException.class, Errno.ENOTDIR, () -> FILES.readdir(file));
    assertErrno(NotDirectoryException.class, Errno.ENOTDIR, () -> FILES.rmdir(file));
    assertErrno(Errno.ENOTDIR, () -> FILES.stat(file + "/x"));
    assertErrno(Errno.EISDIR, () -> FILES.unlink(full));
    assertEquals(Errno.UNKNOWN, Errno.of(new IOException("No such file or directory")));
    assertEquals(Errno.UNKNOWN, Errno.of(new FileSystemException("a", null, "something else")));
  }

  @Test
  void everyErrnoSurvivesItsException() {
    for (Errno errno : EnumSet.complementOf(EnumSet.of(Errno.UNKNOWN))) {
      assertTrue(errno.code() > 0, errno.name());
      assertEquals(
          errno,
          Errno.of(
              BackendChoice.engine()
                  .errnos()
                  .exception(errno.code(), ErrorContext.FILE, "file", null)));
    }
    assertEquals(2, Errno.ENOENT.code());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 255, 256, 1023, 1024, 4095})
  @Tag("unix")
  void linkTargetsAreExact(int length) throws IOException {
    String target = "../x//".repeat(length).substring(0, length);
    FILES.symlink(target, dir + "/link");
    assertEquals(
        length,
        Files.readAttributes(dir.resolve("link"), BasicFileAttributes.class, NOFOLLOW_LINKS)
            .size());
    assertEquals(target, FILES.readlink(dir + "/link"));
  }

  @ParameterizedTest
  @ValueSource(
      longs = {-1_500_000_000L, -1, 0, (1L << 31) * 1_000_000_000L, 1_700_000_000_123_456_789L})
  @Tag("unix")
  void timesAreExact(long nanos) throws IOException {
    String file = touch(dir, "file");
    FileTime time = FileTime.from(nanos, TimeUnit.NANOSECONDS);
    assumeTrue(nanos >= 0 || isNative(), "java.nio would set another time");
    FileTime other = FileTime.fromMillis(1234);
    FILES.setTimes(file, time, other);
    FILES.setTimes(file, null, null);
    assertEquals(time, Files.getLastModifiedTime(Path.of(file)));
    assertEquals(nanos, FILES.stat(file).modifiedNanos());
    assertEquals(other, FILES.stat(file).lastAccessTime());
    FILES.setTimes(file, null, time);
    assertEquals(
        List.of(time, time),
        List.of(FILES.stat(file).lastModifiedTime(), FILES.stat(file).lastAccessTime()));
  }

  @Test
  @Tag("native")
  void timesBeyondALongOfNanosecondsAreKept() throws Throwable {
    withOwnMounts(
        () -> {
          mount(dir, dir, 0);
          String file = touch(dir, "file");
          for (long sign : new long[] {1, -1}) {
            for (FileTime time :
                List.of(
                    FileTime.from(Instant.ofEpochSecond(sign << 40, 123_456_789)),
                    FileTime.from(sign << 60, TimeUnit.SECONDS))) {
              FILES.setTimes(file, time, null);
              assertEquals(time, FILES.stat(file).lastModifiedTime());
              assertEquals(
                  sign > 0 ? Long.MAX_VALUE : Long.MIN_VALUE, FILES.stat(file).modifiedNanos());
            }
          }
          for (long edge : new long[] {Long.MIN_VALUE + 1, Long.MAX_VALUE - 1}) {
            FILES.setTimes(file, FileTime.from(edge, TimeUnit.NANOSECONDS), null);
            assertEquals(edge, FILES.stat(file).modifiedNanos());
          }
        });
  }

  @Test
  @Tag("unix")
  void theNoFollowFormsLeaveTheTargetAlone() throws IOException {
    String file = touch(dir, "file");
    String link = dir + "/link";
    FileTime old = FileTime.fromMillis(5000);
    FILES.symlink("file", link);
    FILES.setTimes(link, old, old);
    FILES.lsetTimes(link, FileTime.fromMillis(7), null);
    assertEquals(7, FILES.lstat(link).lastModifiedTime().toMillis());
    FILES.lsetTimesToNow(link);
    assertEquals(old, FILES.stat(file).lastModifiedTime());
    assumeNative("java.nio takes the time from the JVM's clock");
    assertEquals(FILES.lstat(link).changeTime(), FILES.lstat(link).lastModifiedTime());
    assertEquals(old, FILES.stat(file).lastModifiedTime());
    FILES.setTimesToNow(link);
    assertEquals(FILES.stat(file).changeTime(), FILES.stat(file).lastModifiedTime());
    assertThrows(NoSuchFileException.class, () -> FILES.setTimes(dir + "/none", null, null));
  }

  @Test
  @Tag("unix")
  void ownersChange() throws IOException {
    assumeTrue(Probe.uid() == 0, "giving files away needs root");
    Path file = Path.of(touch(dir, "file"));
    Path link = Support.link(dir.resolve("link"), file);
    FILES.chown(link.toString(), 11, 12);
    FILES.chown(link.toString(), -1, 13);
    FILES.lchown(link.toString(), 21, -1);
    assertEquals(Map.of("uid", 11, "gid", 13), Files.readAttributes(file, "unix:uid,gid"));
    assertEquals(
        Map.of("uid", 21, "gid", 0), Files.readAttributes(link, "unix:uid,gid", NOFOLLOW_LINKS));
  }

  @Test
  void renamesKeepOrSwap() throws IOException {
    String a = touch(dir, "a");
    String b = touch(dir, "b");
    assertErrno(FileAlreadyExistsException.class, Errno.EEXIST, () -> FILES.renameNoReplace(a, b));
    FILES.renameNoReplace(a, dir + "/c");
    touch(dir, "full/file");
    FILES.mkdir(dir + "/empty", 0777);
    assertThrows(
        FileAlreadyExistsException.class,
        () -> FILES.renameNoReplace(dir + "/full", dir + "/empty"));
    FILES.renameNoReplace(dir + "/full", dir + "/moved");
    assertEquals(Set.of("b", "c", "empty", "moved"), rawNames(dir));
    assertEquals(Set.of("file"), rawNames(dir.resolve("moved")));
    assumeNative("java.nio cannot exchange");
    FILES.renameExchange(dir + "/c", b);
    assertEquals("ba", Files.readString(dir.resolve("c")) + Files.readString(Path.of(b)));
    assertThrows(NoSuchFileException.class, () -> FILES.renameExchange(b, a));
  }

  @Test
  @Tag("unix")
  void mkdirsMakesWhatIsMissing() throws IOException {
    FILES.mkdirs(dir + "/a//b/c/", 0500);
    FILES.mkdirs(dir + "/a/b/c", 0777);
    assertEquals(
        List.of(0700, 0700, 0500),
        List.of(mode(dir.resolve("a")), mode(dir.resolve("a/b")), mode(dir.resolve("a/b/c"))));
    FILES.symlink("a", dir + "/link");
    FILES.mkdirs(dir + "/link", 0777);
    FILES.mkdirs(dir + "/link/x/../y", 0777);
    assertEquals(Set.of("b", "x", "y"), rawNames(dir.resolve("a")));
    String file = touch(dir, "file");
    assertThrows(FileAlreadyExistsException.class, () -> FILES.mkdirs(file, 0777));
    assertErrno(Errno.ENOTDIR, () -> FILES.mkdirs(file + "/x", 0777));
    assertThrows(NoSuchFileException.class, () -> FILES.mkdirs("", 0777));
    assertFalse(FILES.mkdir(file, 0777));
    assertThrows(IllegalArgumentException.class, () -> FILES.mkdir(dir + "/bad", 010000));
    assertThrows(IllegalArgumentException.class, () -> FILES.chmod(file, -1));
  }

  @Test
  @Tag("unix")
  void xattrsAreSetListedAndRemoved() throws IOException {
    String file = touch(dir, "file");
    String link = dir + "/link";
    FILES.symlink("file", link);
    assumeTrue(
        isNative() || "UTF-8".equals(System.getProperty("sun.jnu.encoding")),
        "java.nio names them by the locale");
    assertNull(FILES.getxattr(file, "user.a"));
    assertEquals(List.of(), FILES.listxattr(file));
    FILES.setxattr(link, "user.a", new byte[] {1, 0, 2});
    FILES.lsetxattr(file, "user.\u00E9", new byte[0]);
    assertArrayEquals(new byte[] {1, 0, 2}, (byte[]) Files.getAttribute(Path.of(file), "user:a"));
    assertArrayEquals(new byte[0], LATIN1.getxattr(link, "user.\u00C3\u00A9"));
    assertEquals(Set.of("user.a", "user.\u00E9"), Set.copyOf(FILES.listxattr(link)));
    assertEquals(List.of(), FILES.llistxattr(link));
    assertNull(FILES.lgetxattr(link, "user.a"));
    assertErrno(Errno.EPERM, () -> FILES.lsetxattr(link, "user.a", new byte[1]));
    assertErrno(Errno.EPERM, () -> FILES.lremovexattr(link, "user.a"));
    assertErrno(Errno.ERANGE, () -> FILES.getxattr(file, "user." + "n".repeat(300)));
    assertTrue(FILES.removexattr(link, "user.a"));
    assertFalse(FILES.lremovexattr(file, "user.a"));
    assertThrows(NoSuchFileException.class, () -> FILES.getxattr(dir + "/none", "user.a"));
  }

  @Test
  @Tag("native")
  void largeAndGrowingXattrsComeWhole() throws Throwable {
    // A tmpfs, because ext4 keeps a file's attributes within one block.
    withOwnMounts(
        () -> {
          mount(dir, dir, 0);
          String file = touch(dir, "file");
          byte[] value = new byte[65536];
          new Random(1).nextBytes(value);
          for (int size : new int[] {1023, 1024, 4097, 65536, 5000}) {
            FILES.setxattr(file, "trusted.a", Arrays.copyOf(value, size));
            assertArrayEquals(Arrays.copyOf(value, size), FILES.getxattr(file, "trusted.a"));
          }
          Faults.interleave(
              Call.GETXATTR,
              1,
              () -> assertArrayEquals(value, FILES.getxattr(file, "trusted.a")),
              () -> FILES.setxattr(file, "trusted.a", value));
          assertErrno(Errno.E2BIG, () -> FILES.setxattr(file, "trusted.a", new byte[65537]));
          for (int i = 0; i < 100; i++) {
            FILES.setxattr(file, "trusted." + "n".repeat(100) + i, new byte[1]);
          }
          assertEquals(101, FILES.listxattr(file).size());
        });
  }

  @Test
  @Tag("unix")
  void relativePathsStartAtTheWorkingDirectory() throws Throwable {
    touch(dir, "sub/file");
    onThread(
        () -> {
          assumeTrue(
              Probe.chdir(dir.toString()) == 0, "a thread's own working directory needs unshare");
          assertEquals(dir.toRealPath() + "/sub/file", FILES.realpath("sub/../sub/file"));
          assertEquals(4, FILES.statAll(List.of("sub", "sub/file")).fileSize(1));
          FILES.writeAtomically("new", new byte[1]);
          FILES.deleteTree("sub");
        });
    assertEquals(Set.of("new"), rawNames(dir));
  }

  @Test
  void permissionsAreEnforced() throws Throwable {
    unprivileged(
        dir,
        () -> {
          String file = touch(dir, "closed/file");
          FILES.chmod(file, 0400);
          assertTrue(FILES.access(file, AccessMode.READ));
          assertFalse(FILES.access(file, AccessMode.READ, AccessMode.WRITE));
          assertFalse(FILES.access(file, AccessMode.EXECUTE));
          assertErrno(
              AccessDeniedException.class, Errno.EACCES, () -> FILES.write(file, new byte[0]));
          assertErrno(Errno.EPERM, () -> FILES.chown(file, 0, 0));
          FILES.chmod(dir + "/closed", 0100);
          assertErrno(
              AccessDeniedException.class, Errno.EACCES, () -> FILES.readdir(dir + "/closed"));
          try (NativeDirectory searchable = FILES.openDirectory(dir + "/closed")) {
            assertEquals(4, searchable.stat("file").size());
          }
          FILES.chmod(dir + "/closed", 0);
          assertErrno(AccessDeniedException.class, Errno.EACCES, () -> FILES.exists(file));
          assertFalse(FILES.access(file));
          FILES.chmod(dir + "/closed", 0700);
        });
  }
}
