package dev.nulpad.internal.snapshot;

import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.spi.OpenFile;
import dev.nulpad.internal.spi.OpenFlags;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** Reads the digests of files and the targets of links. Each thread has a reader of its own. */
final class ContentReader {
  /** Opening and closing a file takes about as long as hashing this many bytes. */
  private static final long BYTES_PER_OPEN = 8 << 10;

  /** A thread is started for each such amount of work, which is about a millisecond's. */
  private static final long BYTES_PER_THREAD = 1 << 20;

  private static final int MOST_THREADS = 64;
  private static final int LARGEST_BUFFER = 64 << 10;

  /** There a tree has no pipes, and the inode is only a costly hash of the path. */
  private static final boolean IS_WINDOWS = File.separatorChar == '\\';

  private final TrackedTree tree;
  private final boolean follows;
  private final MessageDigest sha256 = TreeDigest.sha256();

  /** The first failure of any thread, which ends them all. */
  private final AtomicReference<Throwable> failure;

  private ByteBuffer buffer = ByteBuffer.allocate(0);

  /**
   * A digest or a target. The path may have come to lead to another file since the scan, and a
   * directory that is swapped there and back leaves no trace of that in any attribute.
   *
   * @param bytes null if nothing could be read
   * @param isOwn whether they come from the inode that the scan found
   */
  record Content(byte[] bytes, boolean isOwn) {
    static final Content NONE = new Content(null, false);
  }

  interface Task<T> {
    void run(ContentReader reader, T item) throws IOException;
  }

  private ContentReader(TrackedTree tree, AtomicReference<Throwable> failure) {
    this.tree = tree;
    this.failure = failure;
    this.follows = tree.request().has(ScanRequest.FOLLOW_LINKS);
  }

  /** Runs a task for each item, on as many threads as {@code bytes} are worth. None outlives it. */
  static <T> void forEach(TrackedTree tree, List<T> items, long bytes, Task<T> task)
      throws IOException {
    if (items.isEmpty()) {
      return;
    }
    AtomicInteger next = new AtomicInteger();
    AtomicReference<Throwable> failure = new AtomicReference<>();
    Runnable work =
        () -> {
          try {
            ContentReader reader = new ContentReader(tree, failure);
            for (int index; (index = next.getAndIncrement()) < items.size(); ) {
              reader.checkCancelled();
              task.run(reader, items.get(index));
            }
          } catch (IOException | RuntimeException | Error thrown) {
            failure.compareAndSet(null, thrown);
          }
        };
    long worth = (bytes + items.size() * BYTES_PER_OPEN) / BYTES_PER_THREAD;
    int most = Math.min(Math.min(tree.threads(), MOST_THREADS), items.size());
    List<Thread> helpers = start(work, (int) Math.min(Math.max(worth, 1), most) - 1);
    work.run();
    join(helpers, failure);
    if (failure.get() instanceof IOException thrown) {
      throw thrown;
    } else if (failure.get() instanceof RuntimeException thrown) {
      throw thrown;
    } else if (failure.get() instanceof Error thrown) {
      throw thrown;
    }
  }

  /** Starts fewer if the system has no more threads to give. */
  private static List<Thread> start(Runnable work, int count) {
    List<Thread> helpers = new ArrayList<>(count);
    try {
      while (helpers.size() < count) {
        Thread helper = new Thread(work, "nulpad-digest");
        helper.setDaemon(true);
        helper.start();
        helpers.add(helper);
      }
      return helpers;
    } catch (OutOfMemoryError noThread) {
      return helpers;
    }
  }

  private static void join(List<Thread> helpers, AtomicReference<Throwable> failure) {
    boolean wasInterrupted = false;
    for (Thread helper : helpers) {
      while (helper.isAlive()) {
        try {
          helper.join();
        } catch (InterruptedException interrupt) {
          wasInterrupted = true;
          failure.compareAndSet(null, ProgressMonitor.interrupted());
        }
      }
    }
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * The SHA-256 of a file that was found to have this size and inode. There is none if no file is
   * there now, or if it cannot be read and is not {@code required}.
   */
  Content digest(String path, long size, long inode, boolean required) throws IOException {
    sha256.reset();
    if (size == 0) {
      return new Content(sha256.digest(), true);
    }
    try {
      // Opening a pipe would wait for a writer, and a device may have no end.
      Attributes found = IS_WINDOWS ? null : tree.ops().stat(path, follows, false);
      if (found != null && found.kind() != FileKinds.FILE) {
        return Content.NONE;
      }
      hash(path, size);
      return new Content(sha256.digest(), found == null || found.inode() == inode);
    } catch (IOException unreadable) {
      checkCancelled();
      if (required && !tree.failedWith(unreadable, ENOENT, ENOTDIR, ELOOP, EISDIR)) {
        throw unreadable;
      }
      return Content.NONE;
    }
  }

  private void hash(String path, long size) throws IOException {
    if (buffer.capacity() <= size && buffer.capacity() < LARGEST_BUFFER) {
      buffer = ByteBuffer.allocate(2 * (int) Math.min(size, LARGEST_BUFFER / 2));
    }
    OpenFile file = tree.ops().open(path, OpenFlags.READ | (follows ? 0 : OpenFlags.NO_FOLLOW));
    try {
      long total = 0;
      for (int count; (count = file.read(buffer.clear())) > 0; ) {
        sha256.update(buffer.array(), 0, count);
        total += count;
        // A short read that reaches the expected size saves the call that would find the end.
        if (total == size && buffer.hasRemaining()) {
          break;
        }
        checkCancelled();
      }
    } finally {
      file.close();
    }
  }

  /** There is none if it is no longer a link. */
  Content target(String path, long inode) throws IOException {
    try {
      byte[] target = tree.codec().encode(tree.ops().readlink(path));
      return new Content(target, tree.ops().stat(path, false, false).inode() == inode);
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    } catch (IOException unreadable) {
      if (!tree.failedWith(unreadable, ENOENT, ENOTDIR, EINVAL)) {
        throw unreadable;
      }
      return Content.NONE;
    }
  }

  private void checkCancelled() throws IOException {
    ProgressMonitor.checkInterrupt();
    if (failure.get() != null) {
      throw ProgressMonitor.interrupted();
    }
  }
}
