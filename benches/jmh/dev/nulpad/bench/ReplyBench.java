package dev.nulpad.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nulpad.ForeignText;
import dev.nulpad.StringScope;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import org.lwjgl.system.MemoryUtil;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * From a C string that native code holds to a String, the native call included. That call returns
 * the string's address, or copies it to a buffer.
 */
@Warmup(iterations = 3, time = 80, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 20, timeUnit = TimeUnit.MILLISECONDS)
public class ReplyBench extends TextState {
  private static final ForeignText UTF8 = ForeignText.of(UTF_8);
  private static final int CAPACITY = 4096;

  private final ByteBuffer replies = ByteBuffer.allocateDirect(1 << 20);

  // One buffer and one array for every call, which suits one thread only.
  private final ByteBuffer reused = ByteBuffer.allocateDirect(CAPACITY);
  private final long reusedAddress = MemoryUtil.memAddress(reused);
  private final byte[] array = new byte[CAPACITY];

  private String[] texts;
  private long[] addresses;

  @Override
  void use(String[] given) {
    texts = given;
    addresses = new long[given.length];
    replies.clear();
    for (int i = 0; i < given.length; i++) {
      addresses[i] = MemoryUtil.memAddress(replies);
      // No emoji, which NewStringUTF cannot take as standard UTF-8.
      texts[i] = given[i].replaceAll("[^\\x00-\\uFFFF]", "\u2603\u2603");
      replies.put(texts[i].getBytes(UTF_8)).put((byte) 0);
    }
  }

  @TearDown
  public void check() {
    for (int i = 0; i < texts.length; i++) {
      if (!texts[i].equals(UTF8.read(addresses[i]))) {
        throw new IllegalStateException("A reply was changed on the way");
      }
    }
  }

  private long next() {
    return addresses[nextOf(addresses.length)];
  }

  @Benchmark
  public String foreign() {
    return UTF8.read(Natives.empty(next()));
  }

  @Benchmark
  public String foreignThroughNio() {
    return foreign();
  }

  @Benchmark
  public String buffer() {
    try (StringScope strings = StringScope.text()) {
      long buffer = strings.buffer(CAPACITY);
      return strings.decode(buffer, Natives.copyReply(next(), buffer, CAPACITY));
    }
  }

  @Benchmark
  public String bufferThroughNio() {
    return buffer();
  }

  @Benchmark
  public String newStringUtf() {
    return Natives.newStringUtf(next());
  }

  @Benchmark
  public String newString() {
    int size = Natives.copyReply(next(), reusedAddress, CAPACITY);
    reused.get(0, array, 0, size);
    return new String(array, 0, size, UTF_8);
  }

  @Benchmark
  public String memUtf8() {
    return MemoryUtil.memUTF8(Natives.empty(next()));
  }

  @Benchmark
  public String ffmGetString() {
    return Ffm.PEER.getString(Natives.empty(next()));
  }

  @Benchmark
  public String bareJstring() {
    return Natives.nulpadNewString(next());
  }
}
