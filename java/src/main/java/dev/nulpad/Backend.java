package dev.nulpad;

/** What carries out the calls. {@link Nulpad#backend} says which is in use. */
public enum Backend {
  /** The native library. */
  NATIVE,

  /**
   * java.nio, where the library does not load. What it cannot do fails with {@link Errno#ENOTSUP}
   * and changes nothing.
   */
  NIO
}
