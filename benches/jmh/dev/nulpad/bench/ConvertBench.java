package dev.nulpad.bench;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nulpad.StringScope;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.system.MemoryUtil;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Warmup;

/** From a String to a C string in native code, the native call included. */
@Warmup(iterations = 3, time = 80, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 20, timeUnit = TimeUnit.MILLISECONDS)
public class ConvertBench extends TextState {
  /** One buffer for every call, which suits one thread only. */
  private final ByteBuffer reused = ByteBuffer.allocateDirect(8192);

  private final long reusedAddress = MemoryUtil.memAddress(reused);

  private String[] texts;
  private byte[][] encoded;

  @Override
  void use(String[] given) {
    texts = given;
    encoded = Stream.of(given).map(text -> text.getBytes(UTF_8)).toArray(byte[][]::new);
  }

  private String next() {
    return texts[nextOf(texts.length)];
  }

  @Benchmark
  public long nulpad() {
    try (StringScope strings = StringScope.text()) {
      return Natives.consumeAt(strings.cString(next()));
    }
  }

  @Benchmark
  @Fork(jvmArgsPrepend = "-Dnulpad.strings=portable")
  public long nulpadPortable() {
    return nulpad();
  }

  @Benchmark
  public long nulpadThroughNio() {
    return nulpad();
  }

  /** A bare copy of bytes that are ready, and the same native call with an address that is. */
  @Benchmark
  public long floor() {
    reused.put(0, encoded[nextOf(encoded.length)]);
    return Natives.consumeAt(reusedAddress);
  }

  @Benchmark
  public long getBytes() {
    byte[] bytes = next().getBytes(UTF_8);
    return Natives.copyAndTerminate(bytes, bytes.length);
  }

  @Benchmark
  public long getBytesReused() {
    byte[] bytes = next().getBytes(UTF_8);
    reused.put(0, bytes).put(bytes.length, (byte) 0);
    return Natives.consumeAt(reusedAddress);
  }

  @Benchmark
  public long utfChars() {
    return Natives.utfChars(next());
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

  @Benchmark
  public long memUtf8() {
    MemoryUtil.memUTF8(next(), true, reused);
    return Natives.consumeAt(reusedAddress);
  }

  @Benchmark
  public long ffmConfined() throws Throwable {
    return Ffm.PEER.convertConfined(next());
  }

  @Benchmark
  public long ffmReused() throws Throwable {
    return Ffm.PEER.convertReused(next());
  }

  @Benchmark
  public long ffmCriticalNulpad() throws Throwable {
    return Ffm.PEER.criticalInScope(next());
  }

  @Benchmark
  public long ffmCriticalGetBytes() throws Throwable {
    return Ffm.PEER.criticalOnHeap(next());
  }

  @Benchmark
  public long nulpadUtf16() {
    try (StringScope strings = StringScope.text(UTF_16LE)) {
      return Natives.consumeAt(strings.cString(next()));
    }
  }

  @Benchmark
  public long stringRegion() {
    String text = next();
    return Natives.stringRegion(text, text.length());
  }

  @Benchmark
  public long bareJstring() {
    return Natives.nulpadJni(next());
  }

  @Benchmark
  public long bazelMethod() {
    return Natives.bazelMethod(next());
  }

  @Benchmark
  public long nulpadFour() {
    try (StringScope strings = StringScope.text()) {
      return Natives.consumeFour(
          strings.cString(next()),
          strings.cString(next()),
          strings.cString(next()),
          strings.cString(next()));
    }
  }

  @Benchmark
  public long getBytesFour() {
    reused.clear();
    return Natives.consumeFour(append(next()), append(next()), append(next()), append(next()));
  }

  private long append(String text) {
    long address = reusedAddress + reused.position();
    reused.put(text.getBytes(UTF_8)).put((byte) 0);
    return address;
  }

  @Benchmark
  public long utfCharsFour() {
    return Natives.utfCharsFour(next(), next(), next(), next());
  }
}
