package dev.nulpad.internal.nio;

import dev.nulpad.internal.CopyFlags;
import dev.nulpad.internal.GlobProgram;
import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.ScanRequest;
import dev.nulpad.internal.Watch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Copying and moving, under the rules of {@code Files.copy} and {@code Files.move}. */
final class Transfers {
  private final boolean latin1;
  private final Crew.Control control;
  private final boolean replaces;
  private final boolean follows;
  private final boolean keepsAttributes;

  /** {@code flags} are {@link CopyFlags}. */
  Transfers(boolean latin1, int flags, Crew.Control control) {
    this.latin1 = latin1;
    this.control = control;
    replaces = (flags & CopyFlags.REPLACE) != 0;
    follows = (flags & CopyFlags.NO_FOLLOW) == 0;
    keepsAttributes = (flags & CopyFlags.ATTRIBUTES) != 0;
  }

  /** Of a directory it makes an empty one. */
  void copyFile(Path from, long[] original, Path to) throws IOException {
    long[] existing = Metadata.orNull(to, false);
    Duplicate duplicate = new Duplicate(keepsAttributes, false, false);
    if (existing != null && Metadata.isSameFile(existing, original)) {
      return;
    } else if (Metadata.kind(original) != Kinds.DIRECTORY) {
      copyLeaf(from, original, to, duplicate);
      return;
    } else if (existing != null && replaces) {
      Calls.delete(to);
    }
    if (keepsAttributes) {
      Files.copy(from, to, StandardCopyOption.COPY_ATTRIBUTES);
      Metadata.setTimes(to, Metadata.modified(original), Metadata.accessed(original), true);
    } else if (!Calls.mkdir(to, Metadata.mode(original) & 01777)) {
      throw Errors.of("EEXIST");
    }
  }

  /** Returns the first failure below the root, or null. */
  Failure copyTree(Path from, long[] original, Path to, ScanRequest request) throws IOException {
    Duplicate duplicate = new Duplicate(keepsAttributes, true, false);
    if (Metadata.kind(original) != Kinds.DIRECTORY) {
      copyLeaf(from, original, to, duplicate);
      return null;
    }
    TreeCopy.Snapshot snapshot = TreeCopy.Snapshot.take(from, request, latin1, control);
    snapshot.refuseIfAround(to);
    GlobProgram glob = request.glob();
    return TreeCopy.copy(
        snapshot,
        entry -> glob == null || glob.matches(snapshot.entries().path(entry, latin1)),
        to,
        duplicate,
        replaces,
        control);
  }

  private void copyLeaf(Path from, long[] original, Path to, Duplicate duplicate)
      throws IOException {
    if (!replaces && Metadata.orNull(to, false) != null) {
      throw Errors.of("EEXIST");
    }
    try (Dir source = Dir.anchor(Host.parentOf(from));
        Staging staging = new Staging(Host.parentOf(to))) {
      Path temporary = staging.next();
      duplicate.leaf(source, from.getFileName(), follows, original, temporary, control::ask);
      rename(temporary, to);
    }
  }

  private void rename(Path from, Path to) throws IOException {
    if (replaces) {
      try (Dir source = Dir.anchor(Host.parentOf(from));
          Dir target = Dir.anchor(Host.parentOf(to))) {
        target.replace(source, from.getFileName(), to.getFileName());
      }
      return;
    }
    try {
      Calls.renameNoReplace(from, to);
    } catch (IOException failure) {
      if (!Errors.is(failure, "ENOTSUP", "ENOSYS")) {
        throw failure;
      }
      // The name was free a moment ago, which is all that Files.move knows too.
      Calls.rename(from, to);
    }
  }

  /** Returns the first failure below the root, or null. */
  Failure move(Path from, long[] original, Path to) throws IOException {
    long[] existing = Metadata.orNull(to, false);
    if (existing != null && Metadata.isSameFile(existing, original)) {
      return null;
    } else if (existing != null && !replaces) {
      throw Errors.of("EEXIST");
    } else if (Stream.of(from, to)
        .anyMatch(path -> Deletion.isNamed(path, ".", "..") || path.getFileName() == null)) {
      throw Errors.of("EBUSY");
    }
    try {
      rename(from, to);
      return null;
    } catch (IOException failure) {
      if (!Errors.is(failure, "EXDEV")) {
        throw failure;
      }
    }
    if (existing != null && Metadata.kind(existing) == Kinds.DIRECTORY) {
      try (Dir taken = Dir.open(to)) {
        if (!taken.list().isEmpty()) {
          throw Errors.of("ENOTEMPTY");
        }
      }
    }
    return moveAcross(from, original, to);
  }

  /** The source goes only once a flushed copy has its final name. */
  private Failure moveAcross(Path from, long[] original, Path to) throws IOException {
    Path temporary = to.resolveSibling(Staging.freshName());
    try {
      Failure failure = copyUnchanged(from, original, temporary);
      // Two ways to one directory can look like two file systems, and the names be one.
      if (failure != null
          || from.getFileName().equals(to.getFileName())
              && Files.exists(from.resolveSibling(temporary.getFileName()), Host.NO_FOLLOW)) {
        return failure;
      }
      rename(temporary, to);
    } finally {
      Contents.uninterrupted(
          () -> Deletion.deleteTree(temporary, false, new Crew.Control(1, Watch.start(null))));
    }
    try (Dir parent = Dir.anchor(Host.parentOf(to))) {
      parent.flush();
    }
    return Deletion.deleteTree(from, false, control);
  }

  /**
   * Fails with {@code ESTALE} if the source changed meanwhile, since removing it would lose that.
   */
  private Failure copyUnchanged(Path from, long[] original, Path to) throws IOException {
    Duplicate duplicate = new Duplicate(true, true, true);
    boolean isUnchanged = true;
    if (Metadata.kind(original) == Kinds.DIRECTORY) {
      TreeCopy.Snapshot before = TreeCopy.Snapshot.take(from, ScanRequest.of(0), latin1, control);
      before.refuseIfAround(to);
      Failure failure = TreeCopy.copy(before, entry -> true, to, duplicate, false, control);
      TreeCopy.Snapshot after =
          failure == null ? TreeCopy.Snapshot.take(from, ScanRequest.of(0), latin1, control) : null;
      if (failure != null || after.failure() != null) {
        return failure != null ? failure : after.failure();
      }
      isUnchanged =
          Arrays.equals(before.entries().names(), after.entries().names())
              && Arrays.equals(before.entries().nameEnds(), after.entries().nameEnds())
              && IntStream.range(0, after.entries().kinds().length)
                  .allMatch(entry -> Metadata.isUnchanged(before.words(entry), after.words(entry)));
    } else {
      new Transfers(latin1, CopyFlags.NO_FOLLOW, control).copyLeaf(from, original, to, duplicate);
    }
    if (!isUnchanged || !Metadata.isUnchanged(original, Metadata.of(from, false))) {
      throw Errors.of("ESTALE");
    }
    return null;
  }
}
