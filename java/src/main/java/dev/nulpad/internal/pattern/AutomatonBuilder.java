package dev.nulpad.internal.pattern;

import dev.nulpad.internal.base.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** Collects patterns token by token, and lays them out as an {@link Automaton}. */
public final class AutomatonBuilder {
  /** Equal classes share their nodes. Remembering more would cost more memory than it saves. */
  private static final int MOST_SHARED_CLASSES = 1 << 16;

  /** Each pattern's tokens, {@link Tokens#END}, and its ranks for a file and for a directory. */
  private final IntList tokens;

  private final IntList starts = new IntList(16);
  private final IntList table = new IntList(0);
  private final Map<BitSet, Integer> classes = new HashMap<>();
  private int start;

  /** The result, which is null while it is only measured. */
  private int[] words;

  private int length;

  /** {@code expected} is about how many tokens will come, with three for each pattern's end. */
  public AutomatonBuilder(int expected) {
    tokens = new IntList(expected);
  }

  public AutomatonBuilder add(int token) {
    boolean repeats = tokens.size() > start && tokens.get(tokens.size() - 1) == token;
    if (!repeats || token != Tokens.DIRECTORIES && token != Tokens.STAR) {
      tokens.add(token);
    }
    return this;
  }

  /** Adds a step that takes one byte of a set. */
  public void add(BitSet members) {
    Integer token = classes.get(members);
    if (token == null) {
      token = Tokens.FIRST_CLASS + table.size();
      for (long bits : Arrays.copyOf(members.toLongArray(), 4)) {
        addToTable((int) bits, (int) (bits >>> 32));
      }
      if (classes.size() < MOST_SHARED_CLASSES) {
        classes.put(members, token);
      }
    }
    tokens.add(token);
  }

  void addToTable(int first, int second) {
    table.add(first);
    table.add(second);
  }

  /** Ends a pattern. Of those that match, the highest rank counts, and 0 stands for none. */
  public void accept(int rank, boolean onlyDirectories) {
    tokens.add(Tokens.END);
    tokens.add(onlyDirectories ? 0 : rank);
    tokens.add(rank);
    starts.add(start);
    start = tokens.size();
  }

  /** Starts a pattern with the directories of the last one, which is all but its last name. */
  public AutomatonBuilder repeatDirectories() {
    int first = starts.get(starts.size() - 1);
    int end = start;
    while (end > first
        && tokens.get(end - 1) != Tokens.SLASH
        && tokens.get(end - 1) != Tokens.DIRECTORIES) {
      end--;
    }
    for (int index = first; index < end; index++) {
      tokens.add(tokens.get(index));
    }
    return this;
  }

  /** Drops the tokens since the last pattern's end. */
  public void discard() {
    tokens.truncate(start);
  }

  public Automaton build() {
    long[] cursors = new long[starts.size()];
    layOut(cursors);
    words = new int[length + table.size()];
    layOut(cursors);
    words[0] = length;
    for (int index = 0; index < table.size(); index++) {
      words[length + index] = table.get(index);
    }
    return new Automaton(words);
  }

  /**
   * A node stands for a range of the patterns. Each pattern's cursor has its next token in the high
   * half and that token's position in the low, so sorting a range groups it by that token.
   */
  private void layOut(long[] cursors) {
    for (int index = 0; index < cursors.length; index++) {
      cursors[index] = cursorAt(starts.get(index));
    }
    length = Tokens.ROOT;
    // Triples: a range, and the word that is to point to its node.
    IntList due = new IntList(48);
    push(due, 0, cursors.length, 0);
    while (due.size() > 0) {
      set(due.pop(), length);
      int to = due.pop();
      int from = due.pop();
      Arrays.sort(cursors, from, to);
      while (from < to
          && token(cursors[from]) == token(cursors[to - 1])
          && token(cursors[from]) != Tokens.END) {
        set(length++, token(cursors[from]));
        advance(cursors, from, to);
        Arrays.sort(cursors, from, to);
      }
      addLastNode(cursors, from, to, due);
    }
  }

  /** Adds the leaf or the branch that ends a run of nodes with one way on. */
  private void addLastNode(long[] cursors, int from, int to, IntList due) {
    int node = length;
    boolean isLeaf =
        from == to || token(cursors[from]) == Tokens.END && token(cursors[to - 1]) == Tokens.END;
    set(node, isLeaf ? Tokens.END : Tokens.BRANCH);
    length += isLeaf ? 3 : Tokens.BRANCH_EDGES;
    for (int first = from, end = from; first < to; first = end) {
      int token = token(cursors[first]);
      while (end < to && token(cursors[end]) == token) {
        end++;
      }
      if (token == Tokens.END) {
        for (int index = first; words != null && index < end; index++) {
          words[node + 1] = Math.max(words[node + 1], tokens.get((int) cursors[index] + 1));
          words[node + 2] = Math.max(words[node + 2], tokens.get((int) cursors[index] + 2));
        }
      } else {
        advance(cursors, first, end);
        push(due, first, end, addEdge(node, token));
      }
    }
  }

  /** Returns the word that is to point to the edge's node. */
  private int addEdge(int branch, int token) {
    if (words != null) {
      long mask = token == Tokens.ANY ? -1 : token < 0 ? 0 : 1L << token;
      if (token >= Tokens.FIRST_CLASS) {
        mask = 0;
        for (int word = 0; word < 8; word++) {
          mask |= (table.get(token - Tokens.FIRST_CLASS + word) & 0xFFFFFFFFL) << 32 * (word % 2);
        }
        words[branch + Tokens.BRANCH_CLASSES]++;
      } else if (token >= 0) {
        words[branch + Tokens.BRANCH_CHARACTERS]++;
      }
      words[branch + Tokens.BRANCH_MASK] |= (int) mask;
      words[branch + Tokens.BRANCH_MASK + 1] |= (int) (mask >>> 32);
    }
    if (token < 0) {
      return branch + Tokens.BRANCH_WILDCARDS - token;
    }
    set(length++, token);
    return length++;
  }

  private void advance(long[] cursors, int from, int to) {
    for (int index = from; index < to; index++) {
      cursors[index] = cursorAt((int) cursors[index] + 1);
    }
  }

  private long cursorAt(int position) {
    return (long) tokens.get(position) << 32 | position;
  }

  private static int token(long cursor) {
    return (int) (cursor >> 32);
  }

  private static void push(IntList due, int from, int to, int pointer) {
    due.add(from);
    due.add(to);
    due.add(pointer);
  }

  private void set(int position, int word) {
    if (words != null) {
      words[position] = word;
    }
  }
}
