package dev.nulpad.changes;

import static dev.nulpad.changes.Follower.write;
import static dev.nulpad.support.Mounts.tool;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.support.Mounts;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the docs say cannot be seen. If one of these fails, the docs can promise more. */
@Tag("unix")
@Tag("any-jvm")
class BlindSpotsTest {
  @TempDir Path dir;

  private static MappedByteBuffer map(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, READ, WRITE)) {
      return channel.map(FileChannel.MapMode.READ_WRITE, 0, channel.size());
    }
  }

  @Test
  @Tag("native")
  void aWriteThroughAMappingSendsNoEvent() throws IOException {
    Path file = write(dir, "a", "one");
    MappedByteBuffer mapping = map(file);
    try (Follower watching = Follower.withDigests(true, dir);
        Follower scanning = Follower.withDigests(false, dir)) {
      mapping.put(0, (byte) 'O');
      scanning.expect("M a");
      watching.expect();
      FileChannel.open(file, WRITE).close();
      watching.expect("M a");
    }
    Reference.reachabilityFence(mapping);
  }

  /** On tmpfs, where no write-back can clean the page between the two writes. */
  @Test
  void aSecondWriteToAMappedPageChangesNoTimestamp() throws Throwable {
    Mounts.with(
        dir,
        "tmpfs size=1m",
        root -> {
          MappedByteBuffer mapping = map(write(root, "a", "one"));
          mapping.put(0, (byte) 'O');
          Thread.sleep(TrackerTest.SETTLING_MILLIS);
          try (Follower scanning = Follower.withDigests(false, root)) {
            mapping.put(1, (byte) 'N');
            assertEquals("ONe", Files.readString(root.resolve("a")));
            scanning.expect();
          }
        });
  }

  @Test
  @Tag("native")
  void aNewHardLinkOutsideOrOneThatIsGoneAgainSendsNoEvent() throws IOException {
    Path root = dir.resolve("root");
    Path first = write(root, "a", "one");
    Path second = write(root, "b", "one");
    try (Follower watching = Follower.withDigests(true, root);
        Follower scanning = Follower.withDigests(false, root)) {
      Files.writeString(Files.createLink(dir.resolve("outside"), first), "two");
      Files.delete(Files.writeString(Files.createLink(root.resolve("brief"), second), "two"));
      scanning.expect("M a", "M b");
      watching.expect();
    }
  }

  @Test
  @Tag("native")
  void linkingTheTreeElsewhereSendsNoEvent() throws Exception {
    Path root = write(dir, "root/a", "one").getParent();
    Thread.sleep(TrackerTest.SETTLING_MILLIS);
    try (Follower watching = Follower.of(true, root);
        Follower scanning = Follower.of(false, root)) {
      tool(dir, "cp", "-al", root, "copy");
      scanning.expect("M a");
      watching.expect();
    }
  }

  @Test
  @Tag("native")
  void aWriteToAnOverlaysLowerLayerSendsNoEvent() throws Throwable {
    write(dir, "backing/a", "one");
    Mounts.with(
        dir,
        "overlay",
        root -> {
          try (Follower watching = Follower.withDigests(true, root);
              Follower scanning = Follower.withDigests(false, root)) {
            write(dir, "backing/a", "two");
            scanning.expect("M a");
            watching.expect();
          }
        });
  }

  @Test
  @Tag("native")
  void aWriteThroughARemovedNameSendsNoEvent() throws IOException {
    Path draft = write(dir, "draft", "one");
    try (FileChannel channel = FileChannel.open(draft, WRITE)) {
      Files.createLink(dir.resolve("a"), draft);
      Files.delete(draft);
      try (Follower watching = Follower.withDigests(true, dir);
          Follower scanning = Follower.withDigests(false, dir)) {
        channel.truncate(1);
        scanning.expect("M a");
        watching.expect();
      }
    }
  }
}
