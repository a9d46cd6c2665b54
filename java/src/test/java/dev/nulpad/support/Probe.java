package dev.nulpad.support;

/** The functions of {@code probe.c}. Those that change the calling thread return an errno or 0. */
public final class Probe {
  static {
    if (!Support.IS_WINDOWS) {
      System.load(System.getProperty("test.probe"));
    }
  }

  private Probe() {}

  public static native long strlen(long address);

  public static native int access(long address);

  public static native byte[] peek(long address, int length);

  /** Each string of a {@code char **}, followed by a semicolon. */
  public static native String join(long argv);

  public static native int uid();

  static native int becomeUser(int id);

  /** As {@link #becomeUser}, with one supplementary group. */
  public static native int becomeMember(int id, int group);

  public static native int chroot(String directory);

  public static native int chdir(String directory);

  public static native int unshareMounts();

  public static native int mount(String source, String target, long flags);

  public static native int unmount(String target);

  public static native void umask(int mask);

  /** Null if there is none. No link is followed. */
  public static native byte[] getxattr(String path, String name);

  /** A null value removes the attribute. No link is followed. */
  public static native int setxattr(String path, String name, byte[] value);
}
