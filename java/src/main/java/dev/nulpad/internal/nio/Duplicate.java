package dev.nulpad.internal.nio;

import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Copies single entries to private paths.
 *
 * @param keepsModes whether the umask is overruled
 */
record Duplicate(boolean keepsAttributes, boolean keepsModes, boolean flushes) {
  /** The smallest hole that is kept. */
  private static final int BLOCK = 64 * 1024;

  static IOException cannotMakeSpecial() {
    return Errors.unsupported("make a pipe, a socket or a device");
  }

  /**
   * Copies an entry that is not a directory, and has the attributes {@code original}. Without
   * {@link #keepsModes}, a pipe or a device is read, as by {@code Files.copy}.
   */
  void leaf(Dir from, Path name, boolean follow, long[] original, Path to, Contents.Tick tick)
      throws IOException {
    Path source = from.path.resolve(name);
    int kind = Metadata.kind(original);
    if (kind == Kinds.DIRECTORY) {
      throw Errors.of("ESTALE");
    } else if (kind == Kinds.SYMLINK) {
      Calls.symlink(to, Calls.readlink(source));
    } else if (kind != Kinds.FILE && keepsModes) {
      throw cannotMakeSpecial();
    } else if (kind == Kinds.FILE && suitsTheJdk(from, name, follow, original, tick)) {
      List<CopyOption> options = new ArrayList<>(Arrays.asList(Host.links(follow)));
      options.addAll(keepsAttributes ? List.of(StandardCopyOption.COPY_ATTRIBUTES) : List.of());
      Files.copy(source, to, options.toArray(new CopyOption[0]));
    } else {
      int mode = Metadata.mode(original) & 0777;
      try (SeekableByteChannel in = from.read(name, follow);
          FileChannel out = Contents.create(to, keepsAttributes ? 0600 : mode)) {
        Contents.transfer(in, out, true, tick);
      }
      copyUserXattrs(source, to);
    }
    if (flushes && kind == Kinds.FILE) {
      Contents.fsync(to);
    }
    passOn(original, to);
  }

  /**
   * Only the JDK's own copy can pass on an ACL or make a reflink. It fills holes, and goes by path.
   */
  private boolean suitsTheJdk(
      Dir from, Path name, boolean follow, long[] original, Contents.Tick tick) throws IOException {
    long size = original[Words.SIZE];
    // Older JDKs believe a size of 0, as in /proc.
    if (size == 0 && !keepsAttributes
        || !Files.exists(from.path.resolve(name), Host.links(follow))) {
      return false;
    } else if (size < 2 * BLOCK) {
      return true;
    } else if (!keepsAttributes) {
      return false;
    }
    try (InputStream in = Channels.newInputStream(from.read(name, follow))) {
      byte[] zeros = new byte[BLOCK];
      byte[] block = new byte[BLOCK];
      while (in.readNBytes(block, 0, BLOCK) == BLOCK) {
        if (Arrays.equals(block, zeros)) {
          return false;
        }
        tick.run();
      }
    }
    return true;
  }

  private void copyUserXattrs(Path from, Path to) throws IOException {
    try {
      Xattrs source = keepsAttributes ? new Xattrs(from, true) : null;
      for (String key : source == null ? List.<String>of() : source.keys()) {
        new Xattrs(to, false).set(key, source.get(key));
      }
    } catch (IOException failure) {
      if (!Errors.isRefusal(failure) && !Errors.leadsNowhere(failure)) {
        throw failure;
      }
    }
  }

  /** Makes an empty directory that its owner can fill, with the xattrs and owner of its source. */
  void directory(Path from, long[] original, Path to) throws IOException {
    if (keepsAttributes && Files.isDirectory(from)) {
      Files.copy(from, to, StandardCopyOption.COPY_ATTRIBUTES);
      AtomicWrite.giveAway(to, original);
    } else {
      Calls.mkdir(to, 0700);
    }
    Metadata.tolerating(() -> Metadata.chmod(to, 0700));
  }

  private void passOn(long[] original, Path to) throws IOException {
    int kind = Metadata.kind(original);
    long[] now = keepsAttributes ? AtomicWrite.giveAway(to, original) : Metadata.of(to, false);
    if (keepsAttributes && (kind == Kinds.FILE || kind == Kinds.SYMLINK)) {
      Metadata.setTimes(to, Metadata.modified(original), Metadata.accessed(original), false);
    }
    boolean hasOwner = now[Words.USER_AND_GROUP] == original[Words.USER_AND_GROUP];
    int mode =
        keepsAttributes || keepsModes
            ? Metadata.mode(original) & (hasOwner ? 07777 : 01777)
            : Metadata.mode(now) & 0777;
    if (kind != Kinds.SYMLINK && mode != Metadata.mode(now)) {
      Metadata.tolerating(() -> Metadata.chmod(to, mode));
    }
  }
}
