package dev.nulpad;

/** The functions of {@code probe.c}. Those that change the calling thread return an errno or 0. */
final class Probe {
  static {
    if (!Support.IS_WINDOWS) {
      System.load(System.getProperty("test.probe"));
    }
  }

  private Probe() {}

  static native long strlen(long address);

  static native int access(long address);

  static native byte[] peek(long address, int length);

  /** Each string of a {@code char **}, followed by a semicolon. */
  static native String join(long argv);

  static native int uid();

  static native int becomeUser(int id);

  static native int chroot(String directory);

  static native int chdir(String directory);

  static native int unshareMounts();

  static native int mount(String source, String target, long flags);
}
