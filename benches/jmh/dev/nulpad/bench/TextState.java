package dev.nulpad.bench;

import dev.nulpad.Nulpad;
import java.lang.reflect.Method;
import java.util.Random;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.BenchmarkParams;

/**
 * The texts of a string benchmark. Before it is measured, its own call sites pass every kind of
 * text, as those of a real program do: the compiler then cannot leave out the paths for the others.
 */
@State(Scope.Thread)
public abstract class TextState {
  /** Enough for nulpad to start linking by itself, after the compiler has seen its fallback. */
  private static final int MIXED_CALLS = 200_000;

  /** {@code mix} is a sample of {@link Messages}, whatever the length. */
  @Param({"ascii", "accented", "cjk", "emoji", "mix"})
  public String script;

  @Param({"16", "96", "1024"})
  public int length;

  private int position;

  /** Their number is a power of two. */
  abstract void use(String[] texts);

  final int nextOf(int count) {
    return position++ & (count - 1);
  }

  @Setup
  public final void warm(BenchmarkParams benchmark) throws Exception {
    String name = benchmark.getBenchmark();
    warm(getClass().getMethod(name.substring(name.lastIndexOf('.') + 1)));
  }

  final void warm(Method measured) throws Exception {
    Random random = new Random(1);
    String[] scripts = {"ascii", "accented", "ascii", "cjk", "ascii", "emoji"};
    use(
        Stream.generate(() -> scripts[random.nextInt(scripts.length)])
            .map(kind -> Texts.generate(kind, 2 + random.nextInt(8 << random.nextInt(6)), 1)[0])
            .limit(256)
            .toArray(String[]::new));
    for (int round = 0; round < 2; round++) {
      for (int call = 0; call < MIXED_CALLS; call++) {
        measured.invoke(this);
      }
      // Waits until it has.
      Nulpad.describe();
    }
    // Too many for the processor to learn their order.
    use(script.equals("mix") ? Messages.sample(8192) : Texts.generate(script, length, 256));
  }
}
