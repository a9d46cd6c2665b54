package dev.nulpad.bench;

import dev.nulpad.NativeString;
import dev.nulpad.internal.jni.Conversion;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** From a String to a C string in native code, the crossing included. */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 150, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 40, timeUnit = TimeUnit.MILLISECONDS)
public class ConvertBench {
  private static final int COUNT = 256;

  @Param({"ascii", "accented", "cjk", "emoji"})
  public String script;

  @Param({"16", "96", "256", "4000"})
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
    return Conversion.convert(next(), false);
  }

  /** Run with {@code nulpad.strings=fused}. */
  @Benchmark
  public long nulpadFused() {
    return nulpad();
  }

  @Benchmark
  public long nulpadLatin1() {
    return Conversion.convert(next(), true);
  }

  @Benchmark
  public long bareJstring() {
    return Natives.nulpadJni(next());
  }

  @Benchmark
  public long staged() {
    return Conversion.stage(next());
  }

  @Benchmark
  public NativeString keep() {
    return NativeString.of(next());
  }

  /** Terminated by the zeroed memory, with no check for NUL and no address. */
  @Benchmark
  public ByteBuffer keepGetBytes() {
    byte[] bytes = next().getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.allocateDirect(bytes.length + 1).put(bytes);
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
