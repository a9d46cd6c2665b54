package dev.nulpad.internal.load;

/**
 * Loads the library, which registers these methods with the class that does so, whatever a shading
 * plugin has called it.
 */
final class Handshake {
  private Handshake() {}

  static void load(String file) {
    System.load(file);
  }

  static native long version(Object[] out);

  /** Registers one of {@link Library}'s groups of methods with a class. */
  static native long bind(Class<?> natives, int group);
}
