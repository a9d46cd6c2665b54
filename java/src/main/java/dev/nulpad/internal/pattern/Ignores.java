package dev.nulpad.internal.pattern;

import java.util.ArrayList;
import java.util.List;

/**
 * What git leaves out of one directory. {@code ignores.rs} is its native twin.
 *
 * @param files the ignore files that apply to its real path, from the weakest to the strongest
 * @param aliasFiles those that apply to the path through followed links, or null if there was none
 * @param isIgnored whether the directory is ignored itself, so that only tracked entries are kept
 * @param tracked null if nothing below it is tracked
 * @param directory its position in {@code tracked}
 */
public record Ignores(
    List<Automaton.State> files,
    List<Automaton.State> aliasFiles,
    boolean isIgnored,
    TrackedPaths tracked,
    int directory) {
  public static final String IGNORE_FILE = ".gitignore";
  public static final String REPOSITORY = ".git";
  public static final int LARGEST_FILE = 4 << 20;
  public static final String NO_ROOM = "the ignore files in use do not fit the heap; raise -Xmx";

  public static Ignores none() {
    return new Ignores(List.of(), null, false, null, 0);
  }

  /**
   * Null if the entry is left out. Otherwise what applies below it, if it is a directory. Each
   * character of the name stands for a byte.
   */
  public Ignores judge(String name, boolean isDirectory) {
    if (name.equals(REPOSITORY)) {
      return null;
    }
    List<Automaton.State> below = isIgnored ? null : pass(files, name, isDirectory);
    List<Automaton.State> aliasBelow =
        aliasFiles == null ? null : pass(aliasFiles, name, isDirectory);
    boolean ignores = below == null || aliasFiles != null && aliasBelow == null;
    if (!isDirectory) {
      return ignores && find(name) == TrackedPaths.ABSENT ? null : this;
    }
    int inside = find(name + "/");
    int itself = find(name);
    TrackedPaths trackedBelow = inside == TrackedPaths.ABSENT ? null : tracked;
    if (ignores && trackedBelow == null && itself == TrackedPaths.ABSENT) {
      return null;
    }
    // Git looks into a submodule only through the submodule's own repository.
    return ignores || itself == TrackedPaths.SUBMODULE
        ? new Ignores(List.of(), null, true, trackedBelow, inside)
        : new Ignores(below, aliasBelow, false, trackedBelow, inside);
  }

  /**
   * Whether every entry is left out, as under {@code db/*}, unless the directory has a {@code .git}
   * or a {@code .gitignore} of its own. A scan opens such a directory only if it can see one.
   *
   * <p>The empty name stands for all: only a lone star ignores it, and any "!" line that could keep
   * a name here keeps it too.
   */
  public boolean ignoresAll() {
    return tracked == null && !isIgnored && judge("", false) == null;
  }

  /** To git, a directory with tracked files is an ordinary one even if it holds a repository. */
  public boolean mayStartRepository() {
    return tracked == null;
  }

  /** With a directory's own ignore file. */
  public Ignores with(Automaton.State file) {
    return new Ignores(
        plus(files, file),
        aliasFiles == null ? null : plus(aliasFiles, file),
        isIgnored,
        tracked,
        directory);
  }

  /** Joins what applies below a link by its own name with what applies below its target. */
  public Ignores leadingTo(Ignores target) {
    return new Ignores(
        target.files,
        aliasFiles == null ? files : aliasFiles,
        isIgnored || target.isIgnored,
        target.tracked,
        target.directory);
  }

  private int find(String name) {
    return tracked == null ? TrackedPaths.ABSENT : tracked.find(directory, name);
  }

  /** Null if the files ignore the name, which an odd rank says. Otherwise their states below it. */
  private static List<Automaton.State> pass(
      List<Automaton.State> files, String name, boolean isDirectory) {
    List<Automaton.State> below = new ArrayList<>();
    int deciding = 0;
    for (Automaton.State file : files) {
      Automaton.Reading reading = file.read(name);
      int rank = reading.rank(isDirectory);
      deciding = rank == 0 ? deciding : rank;
      Automaton.State inside = isDirectory ? reading.below() : null;
      if (inside != null && !inside.isEmpty()) {
        below.add(inside);
      }
    }
    return deciding % 2 == 1 ? null : below;
  }

  private static List<Automaton.State> plus(List<Automaton.State> files, Automaton.State file) {
    List<Automaton.State> all = new ArrayList<>(files);
    all.add(file);
    return all;
  }
}
