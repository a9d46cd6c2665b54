package dev.nulpad.support;

import static dev.nulpad.support.Support.assumeNative;
import static dev.nulpad.support.Support.await;
import static dev.nulpad.support.Support.finish;
import static dev.nulpad.support.Support.readProc;
import static dev.nulpad.support.Support.start;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nulpad.Errno;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.function.Executable;

/**
 * Injects faults into the shipped library's system calls, from outside it: see {@code faults.c}.
 */
public final class Faults {
  public static final int ALWAYS = Integer.MAX_VALUE;

  public enum Call {
    ANY,
    OPEN,
    STAT,
    LIST,
    READ,
    WRITE,
    FSYNC,
    UNLINK,
    GETXATTR,
    COPY_RANGE,
    IOCTL,
    STATX,
    CLONE,
    CLONE3,
    READLINK,
    MKDIR,
    FCHMOD,
    FCHOWN,
    FSETXATTR
  }

  private Faults() {}

  /** Runs {@code body} on a thread whose calls, and whose helpers' calls, obey the rules. */
  public static void run(Executable body) throws Throwable {
    finish(begin(body));
  }

  static FutureTask<Void> begin(Executable body) {
    assumeNative("faults are injected into the library's own system calls");
    Probe.uid();
    String[] code =
        readProc("/proc/self/maps")
            .lines()
            .filter(line -> line.contains(" r-xp ") && line.contains("libnulpad"))
            .findFirst()
            .orElseThrow()
            .split("[- ]");
    reset();
    return start(
        () -> {
          assumeSeccomp(trap(Long.parseLong(code[0], 16), Long.parseLong(code[1], 16)));
          body.execute();
        });
  }

  /**
   * Runs {@code body} until its call number {@code skip} is about to be made, and {@code meanwhile}
   * then.
   */
  public static void interleave(Call call, int skip, Executable body, Executable meanwhile)
      throws Throwable {
    FutureTask<Void> running =
        begin(
            () -> {
              addRule(number(call.ordinal()), skip, 1, 3, 0);
              body.execute();
            });
    try {
      await(() -> isPaused() || running.isDone());
      assertTrue(isPaused(), "the call was never made");
      meanwhile.execute();
    } finally {
      resume();
      finish(running);
    }
  }

  public static void failWith(Errno errno, Call call, int skip, int times) {
    addRule(number(call.ordinal()), skip, times, 0, errno.code());
  }

  /** How many such calls {@code body} makes. */
  public static int count(Call call, Executable body) throws Throwable {
    run(
        () -> {
          shorten(call, Integer.MAX_VALUE);
          body.execute();
        });
    return fired();
  }

  public static void shorten(Call call, int bytes) {
    addRule(number(call.ordinal()), 0, ALWAYS, 1, bytes);
  }

  public static void hideTypes() {
    addRule(number(Call.LIST.ordinal()), 0, ALWAYS, 2, 0);
  }

  /** Makes the kernel refuse a call on this thread, wherever it comes from. */
  public static void block(Call call, Errno errno) {
    assumeSeccomp(block(number(call.ordinal()), errno.code()));
  }

  private static void assumeSeccomp(int errno) {
    assumeTrue(errno == 0 || !Boolean.getBoolean("test.emulated"), "an emulator has no seccomp");
    assertEquals(0, errno);
  }

  public static native void reset();

  public static native int calls();

  /** Those that helpers did not make. */
  public static native int ownCalls();

  public static native int fired();

  private static native int trap(long start, long end);

  private static native int block(int number, int errno);

  private static native void addRule(int number, int skip, int times, int action, int value);

  private static native boolean isPaused();

  private static native void resume();

  private static native int number(int call);
}
