package dev.nulpad.internal.base;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * Checks for free stack and descriptors before classes are first used. A class whose initialiser
 * fails stays broken, even one of the JDK's, so it is better to fail before it runs.
 */
public final class ResourceProbe {
  /** About 50 KB of stack while this runs in the interpreter. */
  private static final int FRAMES = 300;

  private static final int DESCRIPTORS = 4;

  private ResourceProbe() {}

  /** Throws {@link StackOverflowError} if the stack is nearly full. */
  public static void requireStack() {
    descend(FRAMES, 1, 2, 3, 4);
  }

  /** The arguments stay live across the call, which keeps a compiled frame from shrinking away. */
  private static long descend(int frames, long a, long b, long c, long d) {
    return frames == 0 ? 0 : descend(frames - 1, b, c, d, a + 1) * a ^ b * c ^ d;
  }

  /** Whether a few more files can be opened, or that cannot be told. */
  public static boolean hasDescriptors() {
    return canOpen(DESCRIPTORS);
  }

  @SuppressWarnings("try")
  private static boolean canOpen(int count) {
    try (InputStream held = new FileInputStream("/dev/null")) {
      return count == 1 || canOpen(count - 1);
    } catch (IOException failure) {
      File device = new File("/dev/null");
      return !device.canRead() || !device.canWrite() || failure.toString().contains("denied");
    } catch (SecurityException unknown) {
      return true;
    }
  }
}
