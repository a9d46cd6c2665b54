package dev.nulpad.bench;

import dev.nulpad.NativeString;
import dev.nulpad.StringScope;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** From a C string that native code holds to a String, the native call included. */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 120, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 30, timeUnit = TimeUnit.MILLISECONDS)
public class ReplyBench {
  private static final int COUNT = 256;
  private static final int CAPACITY = 512;

  /** No emoji, which {@code NewStringUTF} cannot take as standard UTF-8. */
  @Param({"ascii", "accented", "cjk"})
  public String script;

  /** Keeps the memory at {@link #addresses} alive. */
  private NativeString[] replies;

  private long[] addresses;
  private int position;

  @Setup
  public void generate() {
    String[] texts = Texts.generate(script, 96, COUNT);
    replies = Stream.of(texts).map(NativeString::of).toArray(NativeString[]::new);
    addresses = Stream.of(replies).mapToLong(NativeString::address).toArray();
    if (!nulpad().equals(texts[0]) || !newStringUtf().equals(texts[1])) {
      throw new IllegalStateException("A reply was changed on the way");
    }
  }

  private long next() {
    return addresses[position++ & (COUNT - 1)];
  }

  @Benchmark
  public String nulpad() {
    try (StringScope strings = StringScope.open()) {
      long buffer = strings.buffer(CAPACITY);
      return strings.decode(buffer, Natives.copyReply(next(), buffer, CAPACITY));
    }
  }

  @Benchmark
  public String newStringUtf() {
    return Natives.newStringUtf(next());
  }
}
