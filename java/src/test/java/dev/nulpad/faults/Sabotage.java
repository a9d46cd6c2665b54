package dev.nulpad.faults;

/** The switches of the library's test build. */
final class Sabotage {
  private Sabotage() {}

  static native void panicIn(boolean caller, boolean helper);
}
