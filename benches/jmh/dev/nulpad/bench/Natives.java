package dev.nulpad.bench;

/** The functions of {@code benches/baselines}. */
public final class Natives {
  static {
    System.load(System.getProperty("bench.baselines"));
    initialize();
  }

  private Natives() {}

  private static native long initialize();

  /** Stands for a user's native method that takes a C string's address. */
  static native long consumeAt(long address);

  static native long consumeFour(long first, long second, long third, long fourth);

  /** Copies a C string if it fits, and returns its length. */
  static native int copyReply(long reply, long buffer, int capacity);

  static native String newStringUtf(long reply);

  static native String nulpadNewString(long reply);

  static native long empty(long argument);

  static native long trimHeap();

  static native long nulpadJni(String text);

  static native long utfChars(String text);

  static native long utfCharsFour(String first, String second, String third, String fourth);

  static native long stringRegion(String text, int length);

  static native long copyAndTerminate(byte[] bytes, int length);

  static native long bazelMethod(String text);

  static native long statLoop(long argv, int count);

  static native long readdirLoop(String directory);
}
