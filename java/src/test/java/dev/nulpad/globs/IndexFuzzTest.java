package dev.nulpad.globs;

import static dev.nulpad.support.Support.FILES;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Errno;
import dev.nulpad.support.Git;
import dev.nulpad.support.Support;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Mutates indexes that git wrote. {@code NULPAD_INDEX_MUTATIONS} sets how many are tried. */
@Tag("unix")
@Tag("any-jvm")
class IndexFuzzTest {
  private static final int MUTATIONS =
      Integer.parseInt(System.getenv().getOrDefault("NULPAD_INDEX_MUTATIONS", "3000"));
  private static final Set<Errno> REFUSALS = Set.of(Errno.EBADMSG, Errno.ENOTSUP, Errno.EFBIG);
  private static final byte[] EDGES = {0, 1, 4, 0x0F, '/', 0x40, 0x7F, -0x80, -0x20, -1};

  @TempDir Path dir;

  /** A file to mutate, and what the repository lists while that is whole. */
  private record Sample(Path top, Path file, byte[] bytes, int hashLength, List<String> listed) {}

  @Test
  void aMutatedIndexIsReadOrRefused() throws Exception {
    List<Sample> samples = new ArrayList<>();
    addSamples(samples, 20, "commit -qm Start");
    addSamples(samples, 20, "add -fN new.o", "update-index --index-version 4");
    addSamples(samples, 20, "commit -qm Start", "sparse-checkout set --cone --sparse-index a");
    for (int hashLength : new int[] {20, 32}) {
      addSamples(
          samples,
          hashLength,
          "config splitIndex.maxPercentChange 100",
          "update-index --split-index --index-version " + (hashLength == 20 ? 2 : 4),
          "rm -qf --cached a/b.o",
          "add -f --chmod=+x new.o z.o");
    }
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < MUTATIONS; round++) {
      Sample sample = samples.get(round % samples.size());
      byte[] bytes = mutate(sample.bytes, random);
      // A zero checksum is not checked, so that the parser alone must find the damage.
      boolean isChecked = random.nextInt(8) == 0 || bytes.length < sample.hashLength;
      if (!isChecked) {
        Arrays.fill(bytes, bytes.length - sample.hashLength, bytes.length, (byte) 0);
      }
      overwrite(sample.file, bytes);
      try {
        List<String> listed = FILES.withThreads(1).glob(sample.top.toString(), Git.ALL, true);
        assertTrue(listed.contains(".gitignore"), "round " + round);
        if (isChecked) {
          assertEquals(sample.listed, listed, "round " + round);
        }
      } catch (FileSystemException refusal) {
        assertTrue(REFUSALS.contains(Errno.of(refusal)), "round " + round + ": " + refusal);
        assertEquals(sample.top + "/.git/index", refusal.getFile());
        refused++;
      }
      overwrite(sample.file, sample.bytes);
    }
    assertTrue(refused > MUTATIONS / 2 && refused < MUTATIONS * 0.95, refused + " were refused");
  }

  private void addSamples(List<Sample> samples, int hashLength, String... commands)
      throws Exception {
    Path top = dir.resolve("repository" + samples.size());
    String format = "--object-format=" + (hashLength == 20 ? "sha1" : "sha256");
    Git.create(top, format, "a.o a/b.o a/c/d.o a/c/e.o a0.o far/f.o z.o", "*.o");
    Git.run(top, "add -f .");
    Support.touch(top, "new.o");
    Git.run(top, commands);
    List<String> listed = Git.assertAgrees(top, String.join(", ", commands));
    try (Stream<Path> files = Files.list(top.resolve(".git"))) {
      for (Path file : files.sorted().toList()) {
        if (file.getFileName().toString().contains("index")) {
          samples.add(new Sample(top, file, Files.readAllBytes(file), hashLength, listed));
        }
      }
    }
  }

  private static byte[] mutate(byte[] original, Random random) {
    byte[] bytes = original.clone();
    for (int left = 1 + random.nextInt(3); left > 0 && bytes.length > 0; left--) {
      int at = random.nextInt(bytes.length);
      int other = random.nextInt(bytes.length);
      int length = Math.min(1 + random.nextInt(80), bytes.length - Math.max(at, other));
      switch (random.nextInt(9)) {
        case 0, 1 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
        case 2, 3 -> bytes[at] = EDGES[random.nextInt(EDGES.length)];
        case 4 -> Arrays.fill(bytes, at, at + Math.min(length, 8), (byte) -random.nextInt(2));
        case 5 -> System.arraycopy(bytes, other, bytes, at, length);
        case 6 -> bytes = Arrays.copyOf(bytes, at);
        default -> {
          // Cuts out a stretch, or doubles one.
          int from = random.nextBoolean() ? at + length : Math.max(0, at - length);
          byte[] spliced = Arrays.copyOf(bytes, at + bytes.length - from);
          System.arraycopy(bytes, from, spliced, at, bytes.length - from);
          bytes = spliced;
        }
      }
    }
    return bytes;
  }

  /** Some file systems flush a file that is cut to nothing and written again. */
  private static void overwrite(Path file, byte[] bytes) throws IOException {
    try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
      open.write(bytes);
      open.setLength(bytes.length);
    }
  }
}
