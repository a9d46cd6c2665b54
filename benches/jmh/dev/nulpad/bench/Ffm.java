package dev.nulpad.bench;

/** The FFM peers. They are compiled apart, because they need JDK 22. */
public interface Ffm {
  /** Null on an older JDK. As a constant it lets the compiler inline every call. */
  Ffm PEER = load();

  long criticalInScope(String text) throws Throwable;

  /** Passes the array from {@code getBytes} itself, which has no terminator. */
  long criticalOnHeap(String text) throws Throwable;

  String getString(long address);

  long convertConfined(String path) throws Throwable;

  long convertReused(String path) throws Throwable;

  /** Returns the size, or -1 for a missing file. */
  long statConfined(String path) throws Throwable;

  long statReused(String path) throws Throwable;

  /** Sums the sizes below a directory. */
  long walk(String root) throws Throwable;

  private static Ffm load() {
    try {
      return (Ffm) Class.forName("dev.nulpad.bench.FfmPeer").getConstructor().newInstance();
    } catch (ReflectiveOperationException | UnsupportedClassVersionError unavailable) {
      return null;
    }
  }
}
