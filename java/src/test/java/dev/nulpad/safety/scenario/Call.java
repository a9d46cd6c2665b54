package dev.nulpad.safety.scenario;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A writing call and its arguments. Public, because {@link Library} reads it from another loader.
 *
 * @param from null for a call that takes one path
 * @param glob an Ant pattern for {@code copyTree}, or null
 * @param threads 0 for no limit
 */
public record Call(
    Method method,
    String from,
    String to,
    Set<Option> options,
    String glob,
    List<Item> layout,
    int threads) {
  public static final String WRITTEN = "written";

  public enum Method {
    COPY_FILE("copyFile"),
    COPY_TREE("copyTree"),
    MOVE("move"),
    SYNC_TREE("syncTree"),
    DELETE_TREE("deleteTree"),
    DELETE_TREES_BELOW("deleteTreesBelow"),
    WRITE_ATOMICALLY("writeAtomically"),
    COPY("copy"),
    RENAME("rename"),
    RENAME_NO_REPLACE("renameNoReplace");

    private final String javaName;

    Method(String javaName) {
      this.javaName = javaName;
    }

    @Override
    public String toString() {
      return javaName;
    }
  }

  public enum Option {
    REPLACE_EXISTING,
    COPY_ATTRIBUTES,
    NOFOLLOW_LINKS,
    ATOMIC_MOVE,
    /** The call gets a progress callback that throws a checked exception. */
    THROWING_PROGRESS
  }

  /** Named after the methods of {@code Layout.Builder}. */
  public enum ItemKind {
    copy,
    hardLink,
    symlink,
    emptyFile,
    directory
  }

  /** An entry of a sync's layout. Its argument is null if its kind takes none. */
  public record Item(ItemKind kind, String path, String argument) {
    public boolean hasSource() {
      return kind == ItemKind.copy || kind == ItemKind.hardLink;
    }

    @Override
    public String toString() {
      return kind + "(" + quoted(path) + (argument == null ? "" : ", " + quoted(argument)) + ")";
    }
  }

  public boolean has(Option option) {
    return options.contains(option);
  }

  public boolean isDelete() {
    return method == Method.DELETE_TREE || method == Method.DELETE_TREES_BELOW;
  }

  /** Whether this is the bare system call. */
  public boolean isRename() {
    return method == Method.RENAME || method == Method.RENAME_NO_REPLACE || has(Option.ATOMIC_MOVE);
  }

  public boolean removesSource() {
    return method == Method.MOVE || isRename();
  }

  public boolean keepsAttributes() {
    return method == Method.MOVE || has(Option.COPY_ATTRIBUTES);
  }

  public Call withPaths(String from, String to) {
    return new Call(method, from, to, options, glob, layout, threads);
  }

  public Call withOptions(Set<Option> options, String glob, int threads) {
    return new Call(method, from, to, options, glob, layout, threads);
  }

  public Call withLayout(List<Item> layout) {
    return new Call(method, from, to, options, glob, layout, threads);
  }

  @Override
  public String toString() {
    List<String> arguments = new ArrayList<>();
    if (from != null) {
      arguments.add(quoted(from));
    }
    arguments.add(quoted(to));
    if (glob != null) {
      arguments.add("ant(" + quoted(glob) + ")");
    }
    layout.forEach(item -> arguments.add(item.toString()));
    options.stream().sorted().forEach(option -> arguments.add(option.name()));
    return (threads == 0 ? "" : "withThreads(" + threads + ").")
        + method
        + arguments.stream().collect(Collectors.joining(", ", "(", ")"));
  }

  private static String quoted(String text) {
    return '"' + text + '"';
  }
}
