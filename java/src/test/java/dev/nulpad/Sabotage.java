package dev.nulpad;

/** The switches of the library's test build. */
final class Sabotage {
  static final long UNLIMITED = Long.MAX_VALUE;

  private Sabotage() {}

  /** Lets that many more allocations succeed. Returns what was left, or minus those that failed. */
  static native long swapAllocationsLeft(long left);

  static native void panicIn(boolean caller, boolean helper);
}
