package dev.nulpad.internal.jni;

import dev.nulpad.internal.base.IntList;
import dev.nulpad.internal.pattern.Automaton;
import dev.nulpad.internal.pattern.IgnoreSource;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.pattern.TrackedPaths;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * Answers the library's questions about git, on the calling thread. {@code answers.rs} describes
 * the form of an answer.
 */
final class GitAnswers implements BiFunction<int[], byte[], Object[]> {
  private final IgnoreSource source;
  private final NameCodec codec;

  /** What the library keeps from answers about links, since many links share their rules. */
  private final Sent kept = new Sent();

  private static final class Sent {
    final Map<Automaton, Integer> automata = new IdentityHashMap<>();
    final Map<TrackedPaths, Integer> indexes = new IdentityHashMap<>();
  }

  private GitAnswers(IgnoreSource source, NameCodec codec) {
    this.source = source;
    this.codec = codec;
  }

  /** Null if the request does not ask what git ignores. */
  static BiFunction<int[], byte[], Object[]> of(ScanRequest request, NameCodec codec) {
    return request.git() == null ? null : new GitAnswers(request.git(), codec);
  }

  /** Returns null if the thread was interrupted. */
  @Override
  public Object[] apply(int[] question, byte[] argument) {
    try {
      return switch (question[0]) {
        case Protocol.ASK_ROOT -> pack(source.atRoot(), new Sent());
        case Protocol.ASK_PATTERNS -> {
          Automaton.State rules = source.compile(argument);
          yield pack(rules == null ? null : Ignores.none().with(rules), new Sent());
        }
        case Protocol.ASK_REPOSITORY -> {
          Ignores unchanged = Ignores.none();
          Ignores found = source.atRepository(codec.decode(argument), unchanged);
          yield found == unchanged ? only(Protocol.ANSWER_UNCHANGED) : pack(found, new Sent());
        }
        default -> {
          boolean isDirectory = question[0] == Protocol.ASK_LINK_TO_DIRECTORY;
          Ignores found = source.atTarget(codec.decode(argument), isDirectory);
          yield found == null || isDirectory ? pack(found, kept) : only(Protocol.ANSWER_UNCHANGED);
        }
      };
    } catch (InterruptedIOException interrupted) {
      return null;
    }
  }

  private static Object[] only(int outcome) {
    return new Object[] {new int[] {outcome}};
  }

  private static Object[] pack(Ignores ignores, Sent sent) {
    if (ignores == null) {
      return only(Protocol.ANSWER_LEFT_OUT);
    }
    List<Object> parts = new ArrayList<>();
    IntList head = new IntList(16);
    head.add(Protocol.ANSWER_RULES);
    head.add(ignores.isIgnored() ? 1 : 0);
    TrackedPaths tracked = ignores.tracked();
    if (tracked != null && sent.indexes.putIfAbsent(tracked, sent.indexes.size()) == null) {
      parts.add(tracked.names);
      parts.add(tracked.table);
    }
    head.add(tracked == null ? TrackedPaths.ABSENT : sent.indexes.get(tracked));
    head.add(ignores.directory());
    for (Automaton.State file : ignores.files()) {
      if (sent.automata.putIfAbsent(file.automaton(), sent.automata.size()) == null) {
        parts.add(file.automaton().words);
      }
      head.add(sent.automata.get(file.automaton()));
      head.add(file.entries().length);
      for (int entry : file.entries()) {
        head.add(entry);
      }
    }
    parts.add(0, head.toArray());
    return parts.toArray();
  }
}
