package dev.nulpad.internal.jni;

import dev.nulpad.bench.Natives;
import dev.nulpad.internal.Checks;
import dev.nulpad.internal.Encoded;
import dev.nulpad.internal.RecordStore;
import dev.nulpad.internal.Refusal;
import java.lang.ref.Reference;
import java.util.List;

/** The shipped calls' own staging, up to where they would make a system call. */
public final class Conversion {
  static {
    // Loads the library, and links what it would link after its first strings.
    dev.nulpad.Nulpad.describe();
    if (StringStorage.isFused("\u6F22") && !FusedRoute.link()) {
      throw new IllegalStateException("The fused route did not link");
    }
  }

  private Conversion() {}

  public static long convert(String path, boolean latin1) {
    try (Frame frame = FramePool.acquire()) {
      return Natives.nulpad(frame.first(path, latin1));
    }
  }

  /** The same with the text always copied into the frame first, as before JDK 25. */
  public static long stage(String path) {
    try (Frame frame = FramePool.acquire()) {
      return Natives.nulpad(frame.piece(path, 0, path.length(), false));
    }
  }

  public static Encoded encode(String path) {
    RecordStore store = new RecordStore(JniEncoder::new, false);
    try {
      store.appendAll(List.of(path), null);
    } catch (Refusal refusal) {
      throw refusal.asIllegalArgument();
    }
    return store.get(0);
  }

  /** As {@code readlink} or {@code readdir} on an encoded path, which need no frame. */
  public static long pass(Encoded path) {
    try {
      return Natives.nulpad(Caller.operand(path, false));
    } finally {
      Reference.reachabilityFence(path);
    }
  }

  @SuppressWarnings("try")
  public static long passWithFrame(Encoded path) {
    try (Frame frame = FramePool.acquire()) {
      return pass(path);
    }
  }

  public static int encodeForOneCall(List<String> paths) {
    try (Scratch scratch = new Scratch()) {
      return scratch.encode(Checks.snapshot(paths, "paths"), false, "paths").size();
    }
  }
}
