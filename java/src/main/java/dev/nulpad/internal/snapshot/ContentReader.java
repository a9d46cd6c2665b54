package dev.nulpad.internal.snapshot;

import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.spi.OpenFile;
import dev.nulpad.internal.spi.OpenFlags;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.text.Refusal;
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

  private final TrackedTree tree;
  private final int openFlags;
  private final MessageDigest sha256 = TreeDigest.sha256();

  /** The first failure of any thread, which ends them all. */
  private final AtomicReference<Throwable> failure;

  private ByteBuffer buffer = ByteBuffer.allocate(0);

  interface Task<T> {
    void run(ContentReader reader, T item) throws IOException;
  }

  private ContentReader(TrackedTree tree, AtomicReference<Throwable> failure) {
    this.tree = tree;
    this.failure = failure;
    boolean follows = tree.request().has(ScanRequest.FOLLOW_LINKS);
    this.openFlags = OpenFlags.READ | (follows ? 0 : OpenFlags.NO_FOLLOW);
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
   * A file's SHA-256. Null if it has gone since it was found to have {@code size} bytes, or if it
   * cannot be read and is not {@code required}.
   */
  byte[] digest(String path, long size, boolean required) throws IOException {
    sha256.reset();
    try {
      if (size != 0) {
        hash(path, size);
      }
      return sha256.digest();
    } catch (IOException unreadable) {
      checkCancelled();
      if (required && !tree.failedWith(unreadable, ENOENT, ENOTDIR, ELOOP, EISDIR)) {
        throw unreadable;
      }
      return null;
    }
  }

  private void hash(String path, long size) throws IOException {
    if (buffer.capacity() <= size && buffer.capacity() < LARGEST_BUFFER) {
      buffer = ByteBuffer.allocate(2 * (int) Math.min(size, LARGEST_BUFFER / 2));
    }
    OpenFile file = tree.ops().open(path, openFlags);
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

  /** Null if it is no longer a link. */
  byte[] target(String path) throws IOException {
    try {
      return tree.codec().encode(tree.ops().readlink(path));
    } catch (Refusal refusal) {
      throw refusal.asInvalidPath();
    } catch (IOException unreadable) {
      if (!tree.failedWith(unreadable, ENOENT, ENOTDIR, EINVAL)) {
        throw unreadable;
      }
      return null;
    }
  }

  private void checkCancelled() throws IOException {
    ProgressMonitor.checkInterrupt();
    if (failure.get() != null) {
      throw ProgressMonitor.interrupted();
    }
  }
}
