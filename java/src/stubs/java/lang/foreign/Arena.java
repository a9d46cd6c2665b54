package java.lang.foreign;

/** What we call of JDK 22's interface. See gradle/java.gradle. */
public interface Arena {
  static Arena ofConfined() {
    throw new UnsupportedOperationException();
  }

  MemorySegment allocate(long size, long alignment);

  void close();
}
