package dev.nulpad.internal.model;

import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.File;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A layout's entries as a tree of names in a few arrays, in no encoding yet. Node 0 is the root,
 * and a directory comes before its entries. Not thread-safe while entries are added.
 */
public final class LayoutTree {
  public static final int DIRECTORY = 0;
  public static final int SYMLINK = 1;
  public static final int HARD_LINK = 2;
  public static final int COPY = 3;
  public static final int FILE = 4;

  /** For each node a name, a NUL, a link's target or a file's source, and a NUL. */
  private final StringBuilder text;

  private final FileContents contents;

  private int[] starts;
  private int[] parents;
  private byte[] kinds;
  private int count;

  /** Nodes by the hash of their parent and name, with open addressing. 0 is free. */
  private int[] table;

  private int[] hashes;

  /** The first text that each encoding refuses. */
  private Refusal utf8Refusal;

  private Refusal latin1Refusal;

  /** The last entry's directory with a slash, or empty. The next entry is usually in it too. */
  private String lastDirectory = "";

  private int lastParent;

  /** Has the root alone. */
  public LayoutTree() {
    contents = new FileContents();
    text = new StringBuilder("\0\0");
    starts = new int[16];
    parents = new int[16];
    kinds = new byte[16];
    hashes = new int[16];
    table = new int[32];
    count = 1;
  }

  /** A copy in the least memory. It has no index, so nothing can be added to it or found in it. */
  public LayoutTree(LayoutTree other) {
    this(other, new StringBuilder(other.text.length()).append(other.text), other.contents.copy());
  }

  private LayoutTree(LayoutTree other, StringBuilder text, FileContents contents) {
    this.text = text;
    this.contents = contents;
    count = other.count;
    starts = Arrays.copyOf(other.starts, count);
    parents = Arrays.copyOf(other.parents, count);
    kinds = Arrays.copyOf(other.kinds, count);
    utf8Refusal = other.utf8Refusal;
    latin1Refusal = other.latin1Refusal;
  }

  /**
   * The same tree with an index. Both have one text, so this one must not be used if that grows.
   */
  public LayoutTree indexed() {
    LayoutTree tree = new LayoutTree(this, text, contents);
    tree.hashes = new int[count];
    for (int node = 1; node < count; node++) {
      tree.hashes[node] = hash(parents[node], text, starts[node], text.indexOf("\0", starts[node]));
    }
    tree.grow();
    return tree;
  }

  /** Keeps the array. If this throws, nothing has been added. */
  public void addFile(String path, byte[] bytes) throws Refusal {
    add(path, FILE, contents.argumentFor(bytes));
    contents.add(bytes);
  }

  /** For text that stands for its UTF-8 bytes, which Latin-1 would turn into another name. */
  public void requireUtf8For(String text) {
    for (int index = 0; latin1Refusal == null && index < text.length(); index++) {
      if (text.charAt(index) >= 0x80) {
        latin1Refusal = new Refusal(text, "A Path in a layout needs UTF-8", index);
      }
    }
  }

  /** If this throws, nothing has been added. */
  public void add(String givenPath, int kind, String argument) throws Refusal {
    boolean isPathAscii = isAscii(givenPath);
    boolean isNeighbour = isPathAscii && isBesideLast(givenPath);
    String path = isNeighbour ? givenPath : normal(givenPath, isPathAscii);
    boolean isAscii = isPathAscii & isAscii(argument);
    if (argument.isEmpty() && kind != DIRECTORY && kind != FILE) {
      throw new Refusal(givenPath, "The target or source is empty, for the entry", 0);
    } else if (argument.length() > PathStrings.MAX_UNITS) {
      throw new Refusal(argument, "Longer than any path", PathStrings.MAX_UNITS);
    } else if (path.isEmpty() && kind != DIRECTORY) {
      throw new Refusal(givenPath, "The entry is the root itself", 0);
    }
    if (!path.isEmpty()) {
      if (!isNeighbour) {
        enterDirectoryOf(path);
      }
      int nameStart = lastDirectory.length();
      int oldCount = count;
      int node = child(lastParent, path, nameStart, path.length(), kind, argument);
      int argumentStart = starts[node] + path.length() - nameStart + 1;
      if (node < oldCount
          && (kinds[node] != kind || !holds(argumentStart, argument, 0, argument.length()))) {
        throw new Refusal(path, "Another entry has this path, or lies below it", nameStart);
      }
    }
    for (String added : isAscii ? List.<String>of() : List.of(givenPath, argument)) {
      utf8Refusal = utf8Refusal == null ? refusalOf(added, NameCodec.UTF_8) : utf8Refusal;
      latin1Refusal = latin1Refusal == null ? refusalOf(added, NameCodec.LATIN_1) : latin1Refusal;
    }
  }

  /** Throws if it holds a NUL. */
  private static boolean isAscii(String text) throws Refusal {
    if (text.indexOf(0) >= 0) {
      throw Refusal.ofNul(text);
    }
    int all = 0;
    for (int index = 0; index < text.length(); index++) {
      all |= text.charAt(index);
    }
    return all < 0x80;
  }

  /** Whether it is a name that needs no change, in the directory of the last entry. */
  private boolean isBesideLast(String path) {
    int nameStart = lastDirectory.length();
    return File.separatorChar == '/'
        && path.length() > nameStart
        && path.charAt(nameStart) != '.'
        && path.indexOf('/', nameStart) < 0
        && path.startsWith(lastDirectory);
  }

  private static Refusal refusalOf(String text, NameCodec codec) {
    try {
      codec.measure(text);
      return null;
    } catch (Refusal refusal) {
      return refusal;
    }
  }

  /**
   * Drops "." and extra slashes, and decodes escaped bytes that are valid UTF-8, so that one file
   * has one path.
   */
  private static String normal(String given, boolean isAscii) throws Refusal {
    boolean isWindows = File.separatorChar == '\\';
    String path = isWindows ? given.replace('\\', '/') : given;
    if (path.isEmpty() || path.startsWith("/") || isWindows && path.indexOf(':') >= 0) {
      throw new Refusal(given, path.isEmpty() ? "The path is empty" : "The path is absolute", 0);
    }
    if (path.startsWith(".") || path.endsWith("/") || path.contains("/.") || path.contains("//")) {
      int dots = ("/" + path + "/").indexOf("/../");
      if (dots >= 0) {
        throw new Refusal(given, "A name is '..'", dots);
      }
      path =
          Stream.of(path.split("/"))
              .filter(name -> !name.isEmpty() && !name.equals("."))
              .collect(Collectors.joining("/"));
    }
    return isAscii || refusalOf(path, NameCodec.UTF_8) != null
        ? path
        : NameCodec.UTF_8.decode(NameCodec.UTF_8.encode(path));
  }

  private void enterDirectoryOf(String path) throws Refusal {
    String directory = path.substring(0, path.lastIndexOf('/') + 1);
    if (!directory.equals(lastDirectory)) {
      int node = 0;
      for (int start = 0, end; start < directory.length(); start = end + 1) {
        end = path.indexOf('/', start);
        node = child(node, path, start, end, DIRECTORY, "");
        if (kinds[node] != DIRECTORY) {
          throw new Refusal(path, "The entry lies below a link or a file", end);
        }
      }
      lastDirectory = directory;
      lastParent = node;
    }
  }

  /** Finds the node of a name, or adds it with this kind and argument. */
  private int child(int parent, String path, int start, int end, int kind, String argument) {
    int hash = hash(parent, path, start, end);
    int slot = slot(hash, parent, path, start, end);
    if (table[slot] != 0) {
      return table[slot];
    }
    starts[count] = text.length();
    text.append(path, start, end).append('\0').append(argument).append('\0');
    parents[count] = parent;
    kinds[count] = (byte) kind;
    hashes[count] = hash;
    table[slot] = count;
    if (++count == starts.length) {
      grow();
    }
    return count - 1;
  }

  /** The node of a name in a directory, or 0 if there is none. */
  public int find(int parent, String name) {
    return table[slot(hash(parent, name, 0, name.length()), parent, name, 0, name.length())];
  }

  private static int hash(int parent, CharSequence path, int start, int end) {
    int hash = parent;
    for (int index = start; index < end; index++) {
      hash = (hash ^ path.charAt(index)) * 0x9E3779B1 + 1;
      hash ^= hash >>> 15;
    }
    return hash;
  }

  /** Where the table has a name's node, or would get it. */
  private int slot(int hash, int parent, String path, int start, int end) {
    int slot = hash & table.length - 1;
    for (int node; (node = table[slot]) != 0; slot = slot + 1 & table.length - 1) {
      if (hashes[node] == hash
          && parents[node] == parent
          && holds(starts[node], path, start, end)) {
        break;
      }
    }
    return slot;
  }

  /** Whether the text has these characters at {@code at}, and then a NUL. */
  private boolean holds(int at, String other, int start, int end) {
    if (at + end - start >= text.length() || text.charAt(at + end - start) != 0) {
      return false;
    }
    for (int index = start; index < end; index++) {
      if (text.charAt(at + index - start) != other.charAt(index)) {
        return false;
      }
    }
    return true;
  }

  private void grow() {
    int capacity = 2 * Integer.highestOneBit(count);
    starts = Arrays.copyOf(starts, capacity);
    parents = Arrays.copyOf(parents, capacity);
    kinds = Arrays.copyOf(kinds, capacity);
    hashes = Arrays.copyOf(hashes, capacity);
    table = new int[2 * capacity];
    for (int node = 1; node < count; node++) {
      int slot = hashes[node] & table.length - 1;
      while (table[slot] != 0) {
        slot = slot + 1 & table.length - 1;
      }
      table[slot] = node;
    }
  }

  /** The nodes of one kind, but for the root. */
  public int[] nodes(int kind) {
    int[] nodes = new int[count];
    int found = 0;
    for (int node = 1; node < count; node++) {
      if (kinds[node] == kind) {
        nodes[found++] = node;
      }
    }
    return Arrays.copyOf(nodes, found);
  }

  public int size() {
    return count;
  }

  public int kind(int node) {
    return kinds[node];
  }

  public int parent(int node) {
    return parents[node];
  }

  public String name(int node) {
    return textAt(starts[node]);
  }

  /** A link's target or a file's source. */
  public String argument(int node) {
    return textAt(text.indexOf("\0", starts[node]) + 1);
  }

  public String path(int node) {
    Deque<String> names = new ArrayDeque<>();
    for (int at = node; at != 0; at = parents[at]) {
      names.push(name(at));
    }
    return String.join("/", names);
  }

  /** Those of a {@link #FILE}, which must not be changed. */
  public byte[] contents(int node) {
    return contents.get(argument(node));
  }

  private String textAt(int start) {
    return text.substring(start, text.indexOf("\0", start));
  }

  public void requireEncodable(NameCodec codec) throws Refusal {
    Refusal refusal = codec.isLatin1() ? latin1Refusal : utf8Refusal;
    if (refusal != null) {
      throw refusal;
    }
  }
}
