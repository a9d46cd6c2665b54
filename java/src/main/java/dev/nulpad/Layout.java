package dev.nulpad;

import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.model.PackedLayout;
import dev.nulpad.internal.text.Refusal;
import java.util.Objects;

/**
 * What {@link NativeFiles#syncTree} makes a directory hold. Immutable and thread-safe. An entry
 * costs its text and 11 bytes, and no object.
 *
 * <pre>{@code
 * Layout sandbox = Layout.builder()
 *     .symlink("src/Main.java", "/project/app/src/Main.java")
 *     .copy("tools/run.sh", "/project/app/run.sh")
 *     .directory("out")
 *     .build();
 * }</pre>
 */
public final class Layout {
  final LayoutTree tree;

  private Layout(LayoutTree outline) {
    this.tree = outline;
  }

  /** Returns a builder with no entries. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Collects entries, in any order. Not thread-safe.
   *
   * <p>Each {@code path} is relative to the root of a sync, and the directories above it are
   * implied. Adding the same entry again does nothing. A method throws {@link
   * java.nio.file.InvalidPathException}, and adds nothing, for a path that is empty or absolute or
   * has a name {@code ..}, for one that another entry has, for an entry below a link or a file, and
   * for a NUL.
   */
  public static final class Builder {
    private final LayoutTree outline = new LayoutTree();

    private Builder() {}

    /** Adds a symbolic link that holds exactly {@code target}. */
    public Builder symlink(String path, String target) {
      return add(path, PackedLayout.SYMLINK, target);
    }

    /**
     * Adds another name for a file outside the root. A relative {@code existing} starts at the
     * working directory.
     */
    public Builder hardLink(String path, String existing) {
      return add(path, PackedLayout.HARD_LINK, existing);
    }

    /**
     * Adds a file with the contents and permissions of a regular file outside the root, following
     * links. A relative {@code source} starts at the working directory.
     */
    public Builder copy(String path, String source) {
      return add(path, PackedLayout.COPY, source);
    }

    /** Adds an empty regular file. */
    public Builder emptyFile(String path) {
      return add(path, PackedLayout.EMPTY_FILE, "");
    }

    /** Adds a directory, which is empty unless other entries lie in it. */
    public Builder directory(String path) {
      return add(path, PackedLayout.DIRECTORY, "");
    }

    /** Returns the entries so far. The builder can go on. */
    public Layout build() {
      return new Layout(new LayoutTree(outline));
    }

    private Builder add(String path, int kind, String argument) {
      try {
        outline.add(Objects.requireNonNull(path, "path"), kind, Objects.requireNonNull(argument));
      } catch (Refusal refusal) {
        throw refusal.asInvalidPath();
      }
      return this;
    }
  }
}
