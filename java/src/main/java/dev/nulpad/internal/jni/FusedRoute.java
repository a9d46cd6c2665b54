package dev.nulpad.internal.jni;

import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Records;
import java.lang.invoke.MethodHandle;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/**
 * Runs a kernel on a string's own array, in a critical FFM downcall. Unlike a JNI critical section,
 * that enters the JVM neither to pin the array nor to release it.
 *
 * <p>Linking takes as long as tens of thousands of file calls, so a background thread does it after
 * that many strings, or at once for {@code nulpad.strings=fused}.
 */
final class FusedRoute implements Runnable {
  static final int STRINGS_BEFORE_LINKING = 50_000;

  // Read without a lock. A stale value only leads to staging.
  private static int stringsSeen;
  private static boolean hasTried;

  /** Publishes {@link #downcall}. */
  private static volatile boolean isLinked;

  /**
   * Not a constant, on purpose. The JVM then compiles the handle as a method of its own, where it
   * always removes the segment. Inlined deep in a caller, it often would not.
   */
  private static MethodHandle downcall;

  private FusedRoute() {}

  /** Counts strings that would take this route, and returns whether they can. */
  static boolean admits(int strings) {
    if (!isLinked && stringsSeen < STRINGS_BEFORE_LINKING) {
      count(strings);
    }
    return isLinked;
  }

  private static void count(int strings) {
    stringsSeen += strings;
    if (stringsSeen >= STRINGS_BEFORE_LINKING || !hasTried && StringStorage.isFusingRequested()) {
      try {
        hasTried = true;
        stringsSeen = STRINGS_BEFORE_LINKING;
        Thread linker = new Thread(null, new FusedRoute(), "nulpad-linker", 0, false);
        linker.setDaemon(true);
        linker.start();
      } catch (VirtualMachineError shortage) {
        stringsSeen = 0;
      }
    }
  }

  /** As {@link #encode}, but writes a whole record at offset {@code record} of {@code memory}. */
  static int encodeRecord(
      String text, Codec codec, ByteBuffer memory, long address, int record, int room) {
    long to = address + record + Records.PREFIX;
    int length = encode(text, 0, text.length(), codec, to, Math.max(0, room - Records.PREFIX));
    if (length >= 0) {
      Records.finishRecord(memory, record, length);
    }
    return length;
  }

  /**
   * Writes part of a text at an address, and returns its encoded length. Negative if it is refused
   * or may not fit, which the staged route then deals with.
   */
  static int encode(String text, int start, int length, Codec codec, long to, int room) {
    long form = Protocol.operandBits(StringStorage.coder(text), codec);
    byte[] storage = StringStorage.value(text);
    try {
      return (int) downcall.invokeExact(storage, start, length, form, to, room);
    } catch (Throwable e) {
      throw StringStorage.unchecked(e);
    }
  }

  @Override
  public void run() {
    link();
  }

  /** False if this JVM cannot take the route. */
  static synchronized boolean link() {
    try {
      if (!isLinked) {
        downcall = ArrayDowncall.link(Native.fusedKernel());
        isLinked = passesSelfTest();
      }
    } catch (VirtualMachineError shortage) {
      stringsSeen = 0;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unavailable) {
      // Staging gives the same results.
    }
    return isLinked;
  }

  /** Also does the linking that a first call needs. */
  private static boolean passesSelfTest() {
    String sample = "a/\u00E9\u6F22";
    ByteBuffer expected = StandardCharsets.UTF_8.encode(sample);
    try (Scratch scratch = new Scratch()) {
      ByteBuffer record = scratch.allocate(Protocol.BUFFER_SLOT);
      int length =
          encodeRecord(
              sample, Codec.UTF_8, record, Scratch.addressOf(record), 0, record.capacity());
      return length >= 0 && record.slice(Records.PREFIX, length).equals(expected);
    }
  }
}
