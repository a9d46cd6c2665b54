package dev.nulpad.internal.spi;

import java.io.IOException;

/**
 * An inotify instance. The masks are those of {@code inotify(7)}, which every Linux numbers alike.
 * One thread at a time adds, removes and drains. Any thread may wait, and close.
 */
public interface EventQueue {
  int MODIFY = 0x2;
  int ATTRIB = 0x4;
  int CLOSE_WRITE = 0x8;
  int MOVED_FROM = 0x40;
  int MOVED_TO = 0x80;
  int CREATE = 0x100;
  int DELETE = 0x200;
  int DELETE_SELF = 0x400;
  int MOVE_SELF = 0x800;
  int UNMOUNT = 0x2000;
  int OVERFLOW = 0x4000;
  int IGNORED = 0x8000;
  int ONLY_DIRECTORY = 0x100_0000;
  int DONT_FOLLOW = 0x200_0000;
  int EXCLUDE_UNLINKED = 0x400_0000;
  int MASK_ADD = 0x2000_0000;

  /** Receives events. */
  interface Listener {
    /**
     * Each character of {@code name} stands for a byte. It is empty for the watched file itself.
     */
    void event(int watch, int mask, String name) throws IOException;
  }

  /** One thread's means to sleep until the queue or the mount table may have news. */
  interface Waiter extends AutoCloseable {
    /** May return early. Takes no event from the queue. */
    void await(int millis) throws IOException;

    /** Ends the present or the next wait. Any thread may call it, also after {@link #close}. */
    void wake();

    @Override
    void close() throws IOException;
  }

  /** Returns the number of the watch, which is the same for each name of one file. */
  int add(String path, int mask) throws IOException;

  /** A watch that has ended already is no error. */
  void remove(int watch) throws IOException;

  /**
   * Hands over each event that was queued before the call, without waiting. Returns whether the
   * mount table has changed since the last call.
   */
  boolean drain(Listener listener) throws IOException;

  Waiter newWaiter() throws IOException;

  void close() throws IOException;
}
