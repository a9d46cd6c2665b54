package dev.nulpad;

import dev.nulpad.bench.Natives;
import java.lang.ref.Reference;

/** The shipped calls' own staging, up to where they would make a system call. */
public final class Conversion {
  private Conversion() {}

  public static long convert(Object path, Encoding encoding) {
    try (Frame frame = FramePool.acquire()) {
      return Natives.nulpad(frame.first(path, encoding));
    } finally {
      Reference.reachabilityFence(path);
    }
  }

  /** As {@code readlink} or {@code readdir} on an encoded path, which need no frame. */
  public static long pass(NativeString path) {
    try {
      return Natives.nulpad(path.operand(Encoding.UTF_8));
    } finally {
      Reference.reachabilityFence(path);
    }
  }

  public static long convertInCriticalSection(String path) {
    return Natives.criticalSection(
        StringStorage.value(path), path.length(), StringStorage.coder(path));
  }
}
