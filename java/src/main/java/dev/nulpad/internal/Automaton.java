package dev.nulpad.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Many patterns as one trie, which is run as a nondeterministic automaton. A name is read once,
 * with the set of nodes that it has reached, so nothing backtracks. {@code automaton.rs} is its
 * native twin.
 */
public final class Automaton {
  private final Node root = new Node(false);

  /** Where a pattern has got to. It changes only while patterns are added. */
  public static final class Node {
    /**
     * Whether it is reached by {@link Tokens#DIRECTORIES}, and so stays in every directory below.
     */
    private final boolean stays;

    /** Tokens and the nodes that they lead to, in order of the tokens. */
    private int[] tokens = {};

    private Node[] children = {};
    private Map<BitSet, Node> classes = Map.of();
    private Node star;
    private Node any;
    private int fileRank;
    private int directoryRank;

    private Node(boolean stays) {
      this.stays = stays;
    }

    private Node after(int token) {
      int place = Arrays.binarySearch(tokens, token);
      return place < 0 ? null : children[place];
    }

    /** Adds one step to a pattern. */
    public Node extend(int token) {
      int place = Arrays.binarySearch(tokens, token);
      if (place >= 0 || token == Tokens.DIRECTORIES && stays) {
        return place >= 0 ? children[place] : this;
      }
      place = -place - 1;
      tokens = Arrays.copyOf(tokens, tokens.length + 1);
      children = Arrays.copyOf(children, tokens.length);
      System.arraycopy(tokens, place, tokens, place + 1, tokens.length - place - 1);
      System.arraycopy(children, place, children, place + 1, tokens.length - place - 1);
      tokens[place] = token;
      children[place] = new Node(token == Tokens.DIRECTORIES);
      star = after(Tokens.STAR);
      any = after(Tokens.ANY);
      return children[place];
    }

    /** Adds a step that takes one character of a set. */
    public Node extend(BitSet members) {
      classes = classes.isEmpty() ? new HashMap<>() : classes;
      return classes.computeIfAbsent(members, key -> new Node(false));
    }

    /** Ends a pattern. Of those that match, the highest rank counts, and 0 stands for none. */
    public void accept(int rank, boolean onlyDirectories) {
      fileRank = onlyDirectories ? fileRank : rank;
      directoryRank = rank;
    }
  }

  /** Where each pattern starts. */
  public Node root() {
    return root;
  }

  public State start() {
    Set<Node> nodes = new HashSet<>();
    addStart(nodes, root);
    return new State(List.copyOf(nodes));
  }

  private static void addStart(Set<Node> nodes, Node node) {
    for (Node next = node; next != null; next = next.after(Tokens.DIRECTORIES)) {
      nodes.add(next);
    }
  }

  /** The nodes at which the names of one directory start. */
  public record State(List<Node> nodes) {
    public Reading read(String name) {
      List<Node> moving = new ArrayList<>(nodes);
      List<Node> next = new ArrayList<>();
      for (Node node : name.startsWith(".") ? List.<Node>of() : nodes) {
        addIfAny(moving, node.after(Tokens.UNDOTTED));
      }
      // No character leaves a node after a star, and each can be reached again.
      List<Node> stars = new ArrayList<>();
      Set<Node> known = new HashSet<>();
      for (int index = 0; ; index++) {
        for (Node node : moving) {
          if (node.star != null && known.add(node.star)) {
            stars.add(node.star);
          }
        }
        if (index == name.length() || moving.isEmpty() && stars.isEmpty()) {
          moving.addAll(stars);
          return new Reading(this, moving);
        }
        next.clear();
        step(moving, name.charAt(index), next);
        step(stars, name.charAt(index), next);
        List<Node> spare = moving;
        moving = next;
        next = spare;
      }
    }

    private static void step(List<Node> from, char unit, List<Node> to) {
      for (Node node : from) {
        addIfAny(to, node.after(unit));
        addIfAny(to, node.any);
        if (!node.classes.isEmpty()) {
          node.classes.forEach((members, child) -> addIfAny(to, members.get(unit) ? child : null));
        }
      }
    }

    /** Whether every path from here on matches. */
    public boolean matchesAll() {
      return nodes.stream()
          .anyMatch(node -> node.stays && node.star != null && node.star.fileRank > 0);
    }

    /**
     * The only names that can lead on, or null if there are wildcards or more than {@code most}.
     */
    public List<String> spellOut(int most) {
      List<String> names = new ArrayList<>();
      Deque<Map.Entry<String, Node>> due = new ArrayDeque<>();
      nodes.forEach(node -> due.push(Map.entry("", node)));
      while (!due.isEmpty() && names.size() <= most) {
        String name = due.peek().getKey();
        Node node = due.pop().getValue();
        if (node.stays || !node.classes.isEmpty()) {
          return null;
        } else if (!name.isEmpty()
            && (node.directoryRank > 0 || node.after(Tokens.SLASH) != null)) {
          names.add(name);
        }
        for (int place = 0; place < node.tokens.length; place++) {
          if (node.tokens[place] >= 0) {
            due.push(Map.entry(name + (char) node.tokens[place], node.children[place]));
          } else if (node.tokens[place] != Tokens.SLASH) {
            return null;
          }
        }
      }
      return names.size() <= most ? List.copyOf(new LinkedHashSet<>(names)) : null;
    }
  }

  /** The nodes that a name has reached. */
  public record Reading(State from, List<Node> reached) {
    public int rank(boolean isDirectory) {
      int highest = 0;
      for (Node node : reached) {
        highest = Math.max(highest, isDirectory ? node.directoryRank : node.fileRank);
      }
      return highest;
    }

    /** The state inside the directory of that name. */
    public State below() {
      Set<Node> nodes = new HashSet<>();
      from.nodes.stream().filter(node -> node.stays).forEach(nodes::add);
      reached.forEach(node -> addStart(nodes, node.after(Tokens.SLASH)));
      return new State(List.copyOf(nodes));
    }
  }

  private static void addIfAny(List<Node> nodes, Node node) {
    if (node != null) {
      nodes.add(node);
    }
  }
}
