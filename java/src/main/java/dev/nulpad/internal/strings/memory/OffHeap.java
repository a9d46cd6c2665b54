package dev.nulpad.internal.strings.memory;

import dev.nulpad.internal.base.ResourceProbe;
import dev.nulpad.internal.load.Library;
import java.nio.ByteBuffer;

/**
 * What strings need and java.nio lacks: a buffer's address, memory that can be freed at once, and a
 * buffer on a given address.
 *
 * <p>The library has them once it is loaded. Until then FFM does from JDK 22, and {@code
 * sun.misc.Unsafe} before. This class itself stands for a JVM with none of the three.
 */
class OffHeap {
  private static final int FIRST_JDK_WITH_FFM = 22;

  private static volatile OffHeap ofLibrary;
  private static volatile OffHeap ofJdk;

  static OffHeap get() {
    OffHeap known = Library.isLoaded() ? ofLibrary : ofJdk;
    return known != null ? known : choose();
  }

  private static synchronized OffHeap choose() {
    ResourceProbe.requireStack();
    OffHeap jdk = Library.isLoaded() || !Library.isOptional() ? null : fromJdk();
    if (jdk == null) {
      Library library = Library.get();
      library.check();
      if (library.failure() == null) {
        ofLibrary = LibraryMemory.bind();
        return ofLibrary;
      }
    }
    ofJdk = jdk == null ? new OffHeap() : jdk;
    return ofJdk;
  }

  /** Null under a security manager, or in a run-time image without the module jdk.unsupported. */
  private static OffHeap fromJdk() {
    try {
      return Runtime.version().feature() >= FIRST_JDK_WITH_FFM
          ? FfmMemory.link()
          : UnsafeMemory.link();
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unavailable) {
      return null;
    }
  }

  /** The address of a buffer whose position is 0, or 0 if this JVM does not reveal it. */
  long addressOf(ByteBuffer direct) {
    return 0;
  }

  /** Memory that lasts until this thread frees it, once. It need not be zeroed. */
  Block allocate(int size) {
    return Block.collected(size);
  }

  /** A buffer on an address that is not 0, or null if this JVM allows none. Touches no memory. */
  ByteBuffer view(long address, int size) {
    return null;
  }
}
