package dev.nulpad.internal.scope;

import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.text.Codec;
import java.util.List;

/**
 * The calls that {@code StringScope} makes, kept out of its own compiled code.
 *
 * <p>HotSpot removes a scope object only if it inlines all its methods into the user's, and it does
 * not inline a method that has already been compiled to much code. The limit is 2,500 bytes, or 625
 * for {@code close} before JDK 22. So the real work must not be inlined into those methods.
 *
 * <p>Only the JDK may use {@code @DontInline}. But HotSpot does not inline a method of an exception
 * class into a method that is itself being inlined, which is why each call here takes two steps. On
 * a JVM without that rule, a scope may cost one small object.
 */
public final class ScopeCalls {
  private ScopeCalls() {}

  public static ScopeMemory open(ThreadSlot slot, Engine engine) {
    ScopeMemory own = ScopePool.takeOwn(slot);
    return (own != null ? own : NotInlined.takeOther(slot, engine)).requireAddresses();
  }

  public static long put(ScopeMemory memory, String text, Codec codec, boolean allowNul) {
    return NotInlined.put(memory, text, codec, allowNul);
  }

  public static long putAll(ScopeMemory memory, List<String> texts, Codec codec) {
    return NotInlined.putAll(memory, texts, codec);
  }

  public static long buffer(ScopeMemory memory, int capacity) {
    return NotInlined.buffer(memory, capacity);
  }

  public static String decode(ScopeMemory memory, long address, int length, Codec codec) {
    return NotInlined.decode(memory, address, length, codec);
  }

  public static void close(ScopeMemory memory) {
    // The usual case is so little code that it may be inlined.
    if (memory.hasNothingToFree()) {
      memory.reset();
    } else {
      NotInlined.release(memory);
    }
  }

  /** The exception for a scope whose owner is not this thread. A closed one has no owner. */
  public static IllegalStateException notOpenHere(Thread owner) {
    return NotInlined.notOpenHere(owner);
  }

  /** Never made or thrown. */
  @SuppressWarnings("serial")
  private static final class NotInlined extends Throwable {
    static ScopeMemory takeOther(ThreadSlot slot, Engine engine) {
      return ScopePool.takeOther(slot, engine);
    }

    static long put(ScopeMemory memory, String text, Codec codec, boolean allowNul) {
      return memory.put(text, codec, allowNul);
    }

    static long putAll(ScopeMemory memory, List<String> texts, Codec codec) {
      return memory.putAll(texts, codec);
    }

    static long buffer(ScopeMemory memory, int capacity) {
      return memory.buffer(capacity);
    }

    static String decode(ScopeMemory memory, long address, int length, Codec codec) {
      return memory.decode(address, length, codec);
    }

    static void release(ScopeMemory memory) {
      memory.release();
    }

    static IllegalStateException notOpenHere(Thread owner) {
      return ScopeMemory.notOpenHere(owner);
    }
  }
}
