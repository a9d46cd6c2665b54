package dev.nulpad.internal.jni;

import static dev.nulpad.internal.error.SystemError.ENOSYS;

import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.MountTable;
import dev.nulpad.internal.spi.EventQueue;
import dev.nulpad.internal.spi.OpenFlags;
import dev.nulpad.internal.strings.memory.Workspace;
import dev.nulpad.internal.strings.memory.WorkspacePool;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedChannelException;
import java.nio.charset.StandardCharsets;

/** An inotify descriptor. Like any {@link Descriptor}, it is closed if it is forgotten. */
final class JniEventQueue implements EventQueue {
  // The bits that Native.inotifyWait returns.
  private static final int HAS_EVENTS = 1;
  private static final int MOUNTS_CHANGED = 2;
  private static final int WOKEN = 4;

  /** The size of {@code struct inotify_event}: watch, mask, cookie and the length of the name. */
  private static final int HEADER = 16;

  private final NameCodec codec;
  private final Descriptor queue = new Descriptor("inotify");
  private final Descriptor mounts = new Descriptor(MountTable.FILE);
  private final ByteBuffer events = ByteBuffer.allocate(16 << 10).order(ByteOrder.nativeOrder());

  private JniEventQueue(NameCodec codec) {
    this.codec = codec;
  }

  /** Null on a system without inotify. */
  static EventQueue open(NameCodec codec) throws IOException {
    JniEventQueue opened = new JniEventQueue(codec);
    long status = opened.queue.adopt(Native.inotifyOpen());
    try {
      if (status == -Failures.errnos().code(ENOSYS)) {
        return null;
      }
      check(status, opened.queue);
      openMountTable(opened.mounts);
      return opened;
    } catch (IOException failure) {
      opened.close();
      throw failure;
    }
  }

  @Override
  public int add(String path, int mask) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      long status =
          queue.use(
              (file, operand, bits) -> Native.inotifyAdd(file, operand, (int) bits),
              Operands.of(workspace, path, codec),
              mask);
      return (int) Failures.check(status, ErrorContext.FILE, path, null);
    }
  }

  @Override
  public void remove(int watch) throws IOException {
    queue.use((file, number, unused) -> Native.inotifyRemove(file, (int) number), watch, 0);
  }

  @Override
  public boolean drain(Listener listener) throws IOException {
    long ready = poll(mounts, queue, 0);
    if ((ready & HAS_EVENTS) != 0) {
      // Reading until the queue is empty would never end beside a fast writer.
      long left = queue.use((file, first, second) -> Native.pending(file), 0, 0);
      do {
        int length = (int) check(read(queue, events.array()), queue);
        parse(length, listener);
        left -= length;
      } while (left > 0);
    }
    return (ready & MOUNTS_CHANGED) != 0;
  }

  private void parse(int length, Listener listener) throws IOException {
    for (int at = 0; at < length; ) {
      int start = at + HEADER;
      int next = start + events.getInt(at + 12);
      int end = start;
      while (end < next && events.get(end) != 0) {
        end++;
      }
      String name = new String(events.array(), start, end - start, StandardCharsets.ISO_8859_1);
      listener.event(events.getInt(at), events.getInt(at + 4), name);
      at = next;
    }
  }

  @Override
  public Waiter newWaiter() throws IOException {
    JniWaiter waiter = new JniWaiter();
    try {
      check(waiter.wakeUp.adopt(Native.wakeUpOpen()), waiter.wakeUp);
      openMountTable(waiter.ownMounts);
      return waiter;
    } catch (IOException failure) {
      waiter.close();
      throw failure;
    }
  }

  @Override
  public void close() throws IOException {
    closeBoth(queue, mounts);
  }

  private final class JniWaiter implements Waiter {
    private final Descriptor wakeUp = new Descriptor("eventfd");

    /** A descriptor reports each change once, so a wait must not use up that of {@link #drain}. */
    private final Descriptor ownMounts = new Descriptor(MountTable.FILE);

    @Override
    public void await(int millis) throws IOException {
      if ((poll(ownMounts, wakeUp, millis) & WOKEN) != 0) {
        check(read(wakeUp, new byte[Long.BYTES]), wakeUp);
      }
    }

    @Override
    public void wake() {
      byte[] one = ByteBuffer.allocate(Long.BYTES).order(events.order()).putLong(1).array();
      try {
        wakeUp.use((file, first, second) -> Native.write(file, one, 0, one.length), 0, 0);
      } catch (IOException closed) {
        assert closed instanceof ClosedChannelException : closed;
      }
    }

    @Override
    public void close() throws IOException {
      closeBoth(wakeUp, ownMounts);
    }
  }

  /** Each {@code use} keeps one more descriptor open, and passes its number on. */
  private long poll(Descriptor table, Descriptor wakeUp, int millis) throws IOException {
    Descriptor.Call all =
        (third, first, second) -> Native.inotifyWait((int) first, (int) second, third, millis);
    Descriptor.Call two = (second, first, unused) -> wakeUp.use(all, first, second);
    return check(queue.use((first, none, unused) -> table.use(two, first, 0), 0, 0), queue);
  }

  private static long read(Descriptor from, byte[] bytes) throws IOException {
    return from.use((file, first, second) -> Native.read(file, bytes, 0, bytes.length), 0, 0);
  }

  private static void openMountTable(Descriptor table) throws IOException {
    try (Workspace workspace = WorkspacePool.take()) {
      long path = Operands.of(workspace, MountTable.FILE, NameCodec.LATIN_1);
      check(table.adopt(Native.open(Protocol.CWD, path, OpenFlags.READ)), table);
    }
  }

  private static void closeBoth(Descriptor first, Descriptor second) throws IOException {
    try {
      first.close();
    } finally {
      second.close();
    }
  }

  private static long check(long status, Descriptor file) throws IOException {
    return Failures.check(status, ErrorContext.FILE, file.path(), null);
  }
}
