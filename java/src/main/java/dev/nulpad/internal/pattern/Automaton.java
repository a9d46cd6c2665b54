package dev.nulpad.internal.pattern;

import dev.nulpad.internal.base.IntList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;

/**
 * Many patterns as one trie, which is run as a nondeterministic automaton. A name is read once,
 * with the set of nodes that it has reached, so nothing backtracks. {@code automaton.rs} runs the
 * same words.
 *
 * <p>A node is a position in {@link #words}, and 0 stands for none. A node with one way on is just
 * that token, and the next word is the node that it leads to. So {@code *.c} is {@code STAR . c END
 * 1 1}. {@link Tokens} describes leaves and branches.
 */
public final class Automaton {
  public final int[] words;

  Automaton(int[] words) {
    this.words = words;
  }

  public State start() {
    return startAt(Tokens.ROOT);
  }

  State startAt(int node) {
    IntList entries = new IntList(2);
    addStart(entries, node);
    return new State(this, entries.toArray());
  }

  /** The node that a character or a wildcard leads to. */
  int after(int node, int token) {
    if (words[node] != Tokens.BRANCH) {
      return words[node] == token ? node + 1 : 0;
    } else if (token < 0) {
      return words[node + Tokens.BRANCH_WILDCARDS - token];
    }
    for (int low = 0, high = words[node + Tokens.BRANCH_CHARACTERS]; low < high; ) {
      int middle = (low + high) >>> 1;
      int edge = node + Tokens.BRANCH_EDGES + 2 * middle;
      if (words[edge] == token) {
        return words[edge + 1];
      } else if (words[edge] < token) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return 0;
  }

  private int rank(int node, boolean isDirectory) {
    boolean hasRanks = words[node] == Tokens.END || words[node] == Tokens.BRANCH;
    return hasRanks ? words[node + (isDirectory ? 2 : 1)] : 0;
  }

  private void addStart(IntList entries, int node) {
    if (node != 0) {
      entries.add(node << 1);
      if (after(node, Tokens.DIRECTORIES) != 0) {
        entries.add(after(node, Tokens.DIRECTORIES) << 1 | 1);
      }
    }
  }

  private void step(IntList from, char unit, IntList to) {
    for (int index = 0; index < from.size(); index++) {
      int node = from.get(index);
      addIfAny(to, after(node, unit));
      addIfAny(to, after(node, Tokens.ANY));
      if (words[node] >= Tokens.FIRST_CLASS) {
        addIfAny(to, isMember(words[node], unit) ? node + 1 : 0);
      } else if (words[node] == Tokens.BRANCH) {
        int edge = node + Tokens.BRANCH_EDGES + 2 * words[node + Tokens.BRANCH_CHARACTERS];
        for (int left = words[node + Tokens.BRANCH_CLASSES]; left > 0; left--, edge += 2) {
          addIfAny(to, isMember(words[edge], unit) ? words[edge + 1] : 0);
        }
      }
    }
  }

  private boolean isMember(int token, char unit) {
    return unit < 256
        && (words[words[0] + token - Tokens.FIRST_CLASS + unit / 32] & 1 << unit) != 0;
  }

  private static void addIfAny(IntList nodes, int node) {
    if (node != 0) {
      nodes.add(node);
    }
  }

  /**
   * The nodes at which the names of one directory start.
   *
   * @param entries in order, each twice a node, plus 1 if {@link Tokens#DIRECTORIES} led to it and
   *     it therefore stays in every directory below
   */
  public record State(Automaton automaton, int[] entries) {
    public boolean isEmpty() {
      return entries.length == 0;
    }

    public Reading read(String name) {
      IntList moving = new IntList(8);
      IntList next = new IntList(8);
      for (int entry : entries) {
        moving.add(entry >> 1);
        addIfAny(moving, name.startsWith(".") ? 0 : automaton.after(entry >> 1, Tokens.UNDOTTED));
      }
      // No character leaves a node after a star, and each can be reached again.
      IntList stars = new IntList(4);
      for (int index = 0; ; index++) {
        int known = stars.size();
        for (int each = 0; each < moving.size(); each++) {
          addIfAny(stars, automaton.after(moving.get(each), Tokens.STAR));
        }
        if (stars.size() > known) {
          stars.sortDistinct();
        }
        if (index == name.length() || moving.size() + stars.size() == 0) {
          while (stars.size() > 0) {
            moving.add(stars.pop());
          }
          return new Reading(this, moving);
        }
        next.truncate(0);
        automaton.step(moving, name.charAt(index), next);
        automaton.step(stars, name.charAt(index), next);
        IntList spare = moving;
        moving = next;
        next = spare;
      }
    }

    /** Whether every path from here on matches. */
    boolean matchesAll() {
      for (int entry : entries) {
        int star = entry % 2 == 1 ? automaton.after(entry >> 1, Tokens.STAR) : 0;
        if (star != 0 && automaton.rank(star, false) > 0) {
          return true;
        }
      }
      return false;
    }

    State without(State other) {
      return new State(
          automaton,
          Arrays.stream(entries)
              .filter(entry -> Arrays.binarySearch(other.entries, entry) < 0)
              .toArray());
    }

    /**
     * The only names that can lead on. Null if there are wildcards, more than {@code most} names,
     * or one longer than {@code longest}.
     */
    List<String> spellOut(int most, int longest) {
      if (entries.length != 1 || entries[0] % 2 == 1) {
        return null;
      }
      int[] words = automaton.words;
      List<String> names = new ArrayList<>();
      Deque<Map.Entry<String, Integer>> due = new ArrayDeque<>();
      due.push(Map.entry("", entries[0] >> 1));
      while (!due.isEmpty() && names.size() <= most) {
        String name = due.peek().getKey();
        int node = due.pop().getValue();
        if (automaton.isWild(node) || name.length() > longest) {
          return null;
        } else if (!name.isEmpty()
            && (automaton.rank(node, true) > 0 || automaton.after(node, Tokens.SLASH) != 0)) {
          names.add(name);
        }
        if (words[node] >= 0) {
          due.push(Map.entry(name + (char) words[node], node + 1));
        } else if (words[node] == Tokens.BRANCH) {
          for (int index = 0; index < words[node + Tokens.BRANCH_CHARACTERS]; index++) {
            int edge = node + Tokens.BRANCH_EDGES + 2 * index;
            due.push(Map.entry(name + (char) words[edge], words[edge + 1]));
          }
        }
      }
      return names.size() <= most ? names : null;
    }
  }

  /** For the nodes of a glob, which has no classes. */
  private boolean isWild(int node) {
    return after(node, Tokens.STAR) != 0
        || after(node, Tokens.ANY) != 0
        || after(node, Tokens.DIRECTORIES) != 0
        || after(node, Tokens.UNDOTTED) != 0;
  }

  /** The nodes that a name has reached. */
  public record Reading(State from, IntList reached) {
    public int rank(boolean isDirectory) {
      int highest = 0;
      for (int index = 0; index < reached.size(); index++) {
        highest = Math.max(highest, from.automaton.rank(reached.get(index), isDirectory));
      }
      return highest;
    }

    /** The state inside the directory of that name. */
    public State below() {
      Automaton automaton = from.automaton;
      IntList entries = new IntList(4);
      for (int entry : from.entries) {
        if (entry % 2 == 1) {
          entries.add(entry);
        }
      }
      for (int index = 0; index < reached.size(); index++) {
        automaton.addStart(entries, automaton.after(reached.get(index), Tokens.SLASH));
      }
      entries.sortDistinct();
      return new State(automaton, entries.toArray());
    }
  }
}
