package dev.nulpad.bench;

import dev.nulpad.Encoding;
import dev.nulpad.NativeString;
import dev.nulpad.StringScope;
import java.lang.ref.Reference;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import org.lwjgl.system.MemoryStack;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** From a String to a C string in native code, the native call included. */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 120, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 30, timeUnit = TimeUnit.MILLISECONDS)
public class ConvertBench {
  private static final int COUNT = 256;

  @Param({"ascii", "accented", "cjk", "emoji"})
  public String script;

  @Param({"16", "96", "4000"})
  public int length;

  private String[] texts;
  private int position;

  @Setup
  public void generate() {
    texts = Texts.generate(script, length, COUNT);
  }

  private String next() {
    return texts[position++ & (COUNT - 1)];
  }

  @Benchmark
  public long nulpad() {
    try (StringScope strings = StringScope.open()) {
      return Natives.consumeAt(strings.cString(next()));
    }
  }

  @Benchmark
  @Fork(jvmArgsPrepend = "-Dnulpad.strings=fused")
  public long nulpadFused() {
    return nulpad();
  }

  @Benchmark
  @Fork(jvmArgsPrepend = "-Dnulpad.strings=portable")
  public long nulpadPortable() {
    return nulpad();
  }

  @Benchmark
  @Fork(jvmArgsPrepend = "-Dnulpad.backend=nio")
  public long nulpadThroughNio() {
    return nulpad();
  }

  @Benchmark
  public long nulpadLatin1() {
    try (StringScope strings = StringScope.open(Encoding.LATIN_1)) {
      return Natives.consumeAt(strings.cString(next()));
    }
  }

  @Benchmark
  public long ffmNulpad() throws Throwable {
    return Ffm.PEER.convertInScope(next());
  }

  @Benchmark
  public long nativeString() {
    NativeString text = NativeString.of(next());
    try {
      return Natives.consumeAt(text.address());
    } finally {
      Reference.reachabilityFence(text);
    }
  }

  @Benchmark
  public long bareJstring() {
    return Natives.nulpadJni(next());
  }

  /** The floor: it fetches its string as the others do, and converts nothing. */
  @Benchmark
  public long emptyCall() {
    return Natives.empty(next().length());
  }

  /** As LWJGL's own bindings do it, with no ByteBuffer. It does not check for NUL. */
  @Benchmark
  public long memoryStack() {
    MemoryStack stack = MemoryStack.stackGet();
    int pointer = stack.getPointer();
    try {
      stack.nUTF8(next(), true);
      return Natives.consumeAt(stack.getPointerAddress());
    } finally {
      stack.setPointer(pointer);
    }
  }

  /** Keeps the low byte of each character unchecked, so it is wrong for any other text. */
  @Benchmark
  public long memoryStackAscii() {
    MemoryStack stack = MemoryStack.stackGet();
    int pointer = stack.getPointer();
    try {
      stack.nASCII(next(), true);
      return Natives.consumeAt(stack.getPointerAddress());
    } finally {
      stack.setPointer(pointer);
    }
  }

  @Benchmark
  public long utfChars() {
    return Natives.utfChars(next());
  }

  @Benchmark
  public long getBytes() {
    byte[] bytes = next().getBytes(StandardCharsets.UTF_8);
    return Natives.copyAndTerminate(bytes, bytes.length);
  }

  @Benchmark
  public long bazelMethod() {
    return Natives.bazelMethod(next());
  }

  @Benchmark
  public long ffmConfined() throws Throwable {
    return Ffm.PEER.convertConfined(next());
  }

  @Benchmark
  public long ffmReused() throws Throwable {
    return Ffm.PEER.convertReused(next());
  }
}
