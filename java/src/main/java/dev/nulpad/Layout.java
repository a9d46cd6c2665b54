package dev.nulpad;

import dev.nulpad.internal.jobs.SelectedFiles;
import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.paths.PathConverter;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * What {@link NativeFiles#syncTree} makes a directory hold. Immutable and thread-safe. An entry
 * costs its text and 11 bytes, and no object.
 *
 * <pre>{@code
 * Layout sandbox = Layout.builder()
 *     .at("src/Main.java").symlinkTo("/project/app/src/Main.java")
 *     .at("tools/run.sh").copyOf("/project/app/run.sh")
 *     .at("static").filesOf("/project/web", Glob.gradle(List.of(), List.of("drafts")))
 *     .at("VERSION").bytes(version)
 *     .at("out").directory()
 *     .build();
 * }</pre>
 */
public final class Layout {
  final LayoutTree tree;
  final List<SelectedFiles> selections;

  private Layout(LayoutTree tree, List<SelectedFiles> selections) {
    this.tree = tree;
    this.selections = selections;
  }

  /** Returns a builder with no entries. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Collects entries, in any order. Not thread-safe. Prefer {@link #at} to the methods that take
   * two strings, which are easily swapped.
   *
   * <p>Each {@code path} is relative to the root of a sync, and the directories above it are
   * implied. Adding the same entry again does nothing. A method throws {@link
   * java.nio.file.InvalidPathException}, and adds nothing, for a path that is empty or absolute or
   * has a name {@code ..}, for one that another entry has, for an entry below a link or a file, and
   * for a NUL.
   *
   * <p>A {@code Path} keeps its bytes in any locale. It is held as UTF-8, so {@link
   * NativeFiles#latin1} refuses a layout with a {@code Path} that is not ASCII.
   */
  public static final class Builder {
    private final LayoutTree tree = new LayoutTree();
    private final List<SelectedFiles> selections = new ArrayList<>();

    private Builder() {}

    /** Returns the place {@code path}, to say what is to be there. The root is {@code "."}. */
    public Entry at(String path) {
      return new Entry(this, Objects.requireNonNull(path, "path"));
    }

    /** As {@link #at(String)}. The empty path is the root. */
    public Entry at(Path path) {
      return at(inUtf8(PathConverter.get().asWritten(path, NameCodec.UTF_8)));
    }

    /** As {@code at(path).symlinkTo(target)}. */
    public Builder symlink(String path, String target) {
      return add(path, LayoutTree.SYMLINK, target);
    }

    /** As {@code at(path).hardLinkTo(existing)}. */
    public Builder hardLink(String path, String existing) {
      return add(path, LayoutTree.HARD_LINK, existing);
    }

    /** As {@code at(path).copyOf(source)}. */
    public Builder copy(String path, String source) {
      return add(path, LayoutTree.COPY, source);
    }

    /** Adds an empty regular file. */
    public Builder emptyFile(String path) {
      return add(path, LayoutTree.FILE, "");
    }

    /** As {@code at(path).directory()}. */
    public Builder directory(String path) {
      return add(path, LayoutTree.DIRECTORY, "");
    }

    /** Returns the entries so far. The builder can go on. */
    public Layout build() {
      return new Layout(new LayoutTree(tree), List.copyOf(selections));
    }

    private Builder add(String path, int kind, String argument) {
      try {
        tree.add(Objects.requireNonNull(path, "path"), kind, Objects.requireNonNull(argument));
      } catch (Refusal refusal) {
        throw Refusals.invalidPath(refusal);
      }
      return this;
    }

    private String sourceOf(Path path) {
      return inUtf8(PathConverter.get().fromPath(path, NameCodec.UTF_8));
    }

    private String inUtf8(String text) {
      tree.requireUtf8For(text);
      return text;
    }
  }

  /**
   * A place in a layout. Each method adds an entry there, under the rules of {@link Builder}, and
   * returns the builder. A relative source starts at the working directory, and no source may be in
   * the root of the sync.
   */
  public static final class Entry {
    private final Builder builder;
    private final String path;

    private Entry(Builder builder, String path) {
      this.builder = builder;
      this.path = path;
    }

    /** Adds a file with the contents and permissions of a regular file, following links. */
    public Builder copyOf(String source) {
      return builder.copy(path, source);
    }

    /** As {@link #copyOf(String)}. */
    public Builder copyOf(Path source) {
      return copyOf(builder.sourceOf(source));
    }

    /**
     * Adds a directory with a copy of each file that {@link NativeFiles#glob(String, Glob)} finds
     * in {@code directory}, which each sync searches anew. Other entries may lie in it too. If two
     * have one path, or the search fails, the sync throws before it touches anything.
     */
    public Builder filesOf(String directory, Glob glob) {
      SelectedFiles files =
          new SelectedFiles(path, Objects.requireNonNull(directory, "directory"), glob.program);
      directory().selections.add(files);
      return builder;
    }

    /** As {@link #filesOf(String, Glob)}. */
    public Builder filesOf(Path directory, Glob glob) {
      return filesOf(builder.sourceOf(directory), glob);
    }

    /**
     * Adds a regular file with these contents, which are copied, and the mode of a new file.
     *
     * @throws IllegalArgumentException if the layout would hold over 1 GiB of bytes
     */
    public Builder bytes(byte[] contents) {
      try {
        builder.tree.addFile(path, Objects.requireNonNull(contents, "contents").clone());
      } catch (Refusal refusal) {
        throw Refusals.invalidPath(refusal);
      }
      return builder;
    }

    /** Adds a symbolic link that holds exactly {@code target}. */
    public Builder symlinkTo(String target) {
      return builder.symlink(path, target);
    }

    /** As {@link #symlinkTo(String)}. A relative target stays relative. */
    public Builder symlinkTo(Path target) {
      return symlinkTo(builder.inUtf8(PathConverter.get().asWritten(target, NameCodec.UTF_8)));
    }

    /** Adds another name for an existing file. */
    public Builder hardLinkTo(String existing) {
      return builder.hardLink(path, existing);
    }

    /** As {@link #hardLinkTo(String)}. */
    public Builder hardLinkTo(Path existing) {
      return hardLinkTo(builder.sourceOf(existing));
    }

    /** Adds a directory, which is empty unless other entries lie in it. */
    public Builder directory() {
      return builder.directory(path);
    }
  }
}
