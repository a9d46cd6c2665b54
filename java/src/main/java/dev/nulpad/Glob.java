package dev.nulpad;

import dev.nulpad.internal.pattern.Dialect;
import dev.nulpad.internal.pattern.GlobCompiler;
import dev.nulpad.internal.pattern.GlobProgram;
import dev.nulpad.internal.pattern.GlobSource;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Patterns that select files by their paths below a root. Immutable, thread-safe and compiled once.
 *
 * <pre>{@code
 * Glob sources = Glob.ant(List.of("src/"), List.of("src/generated/")).withDefaultExcludes(true);
 * List<String> found = NativeFiles.utf8().glob("project", sources);
 * }</pre>
 *
 * <p>A path is selected if it matches an include and no exclude. Within a name {@code *} stands for
 * any characters and {@code ?} for one {@code char}. A segment {@code **} stands for any number of
 * directories, or none. Everything else, brackets and braces too, stands for itself.
 *
 * <p>Matching takes time in proportion to the name, whatever the patterns. A glob has at most
 * 100,000 patterns of 4,095 characters each, and 4,194,304 characters in all.
 *
 * <p>A glob is a value and can be serialised, so it can be the {@code @Input} of a Gradle task.
 */
public final class Glob implements Serializable {
  private static final long serialVersionUID = 1;

  final transient GlobProgram program;
  private final transient GlobSource source;

  private Glob(GlobSource source) {
    this.source = source;
    this.program = GlobCompiler.compile(source);
  }

  /**
   * Compiles the patterns of Ant. A backslash is a slash, a slash at the end adds {@code **}, and
   * no includes at all stand for {@code **}.
   *
   * @throws java.util.regex.PatternSyntaxException with the pattern, the index and the cause, for a
   *     pattern that is absolute, has a segment {@code .} or {@code ..}, holds a NUL, is too long,
   *     or is one of Maven's {@code %regex[]} and {@code %ant[]}
   * @throws IllegalArgumentException if there are too many patterns or characters
   */
  public static Glob ant(List<String> includes, List<String> excludes) {
    return of(Dialect.ANT, includes, excludes);
  }

  /**
   * Compiles the patterns of Maven's plugins. They are {@link #ant}'s, except that:
   *
   * <ul>
   *   <li>a pattern is trimmed, and a slash at its start is dropped;
   *   <li>one with a segment {@code .} or {@code ..} matches nothing;
   *   <li>{@code %ant[...]} is the pattern in it;
   *   <li>{@code %regex[...]} is a {@link java.util.regex.Pattern} for the whole path, which takes
   *       the time that it takes there and ignores {@link #withIgnoreCase}. If it overflows the
   *       stack on some path, the call that matches it throws a {@code PatternSyntaxException}.
   * </ul>
   *
   * <p>Most plugins also apply {@link #withDefaultExcludes}.
   *
   * @throws java.util.regex.PatternSyntaxException with the pattern, the index and the cause, for a
   *     pattern that holds a NUL, is too long, or is a faulty regular expression
   * @throws IllegalArgumentException if there are too many patterns or characters
   */
  public static Glob maven(List<String> includes, List<String> excludes) {
    return of(Dialect.MAVEN, includes, excludes);
  }

  /**
   * Compiles the patterns of Gradle's file trees and copies. They are {@link #ant}'s, except that:
   *
   * <ul>
   *   <li>an exclude that matches a directory removes all below it;
   *   <li>a slash at a pattern's start is dropped;
   *   <li>a pattern with a segment {@code .} or {@code ..} matches nothing.
   * </ul>
   *
   * <p>Gradle also applies {@link #withDefaultExcludes}, unless a build's settings change them.
   *
   * @throws java.util.regex.PatternSyntaxException with the pattern, the index and the cause, for a
   *     pattern that holds a NUL or is too long
   * @throws IllegalArgumentException if there are too many patterns or characters
   */
  public static Glob gradle(List<String> includes, List<String> excludes) {
    return of(Dialect.GRADLE, includes, excludes);
  }

  /**
   * Compiles the patterns of Bazel's {@code glob}. A name that starts with a dot is matched only by
   * {@code *}, {@code **} and segments that start with a dot. No includes select nothing.
   *
   * @throws java.util.regex.PatternSyntaxException with the pattern, the index and the cause, for a
   *     pattern that is absolute, has a segment that is empty, {@code .} or {@code ..}, has {@code
   *     **} within a segment, holds a NUL, or is too long
   * @throws IllegalArgumentException if there are too many patterns or characters
   */
  public static Glob bazel(List<String> includes, List<String> excludes) {
    return of(Dialect.BAZEL, includes, excludes);
  }

  private static Glob of(Dialect dialect, List<String> includes, List<String> excludes) {
    return new Glob(
        new GlobSource(dialect, List.copyOf(includes), List.copyOf(excludes), false, false, false));
  }

  /**
   * Also excludes the files of version control and of editors: by the list of plexus-utils for
   * {@link #maven}, and otherwise by the one that Ant and Gradle share.
   */
  public Glob withDefaultExcludes(boolean on) {
    return with(on, source.ignoresCase(), source.stopsAtPackages());
  }

  /** Takes characters for the same if {@link Character#toUpperCase(char)} does, as in Ant. */
  public Glob withIgnoreCase(boolean on) {
    return with(source.hasDefaultExcludes(), on, source.stopsAtPackages());
  }

  /**
   * Leaves out each directory below the root that holds a file {@code BUILD} or {@code
   * BUILD.bazel}, as Bazel does. {@link #matches} looks at no files, and is not changed by this.
   */
  public Glob withStopAtPackages(boolean on) {
    return with(source.hasDefaultExcludes(), source.ignoresCase(), on);
  }

  /** Returns whether a file at this path, with single slashes between its names, is selected. */
  public boolean matches(String relativePath) {
    return program.matches(relativePath);
  }

  /** Returns whether the other has the same tool's patterns, in the same order, and options. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Glob glob && source.equals(glob.source);
  }

  @Override
  public int hashCode() {
    return 31 * source.includes().hashCode() + source.excludes().hashCode();
  }

  /** Returns a summary for people. Its form may change. */
  @Override
  public String toString() {
    return source.includes() + " without " + source.excludes();
  }

  private Glob with(boolean defaultExcludes, boolean ignoreCase, boolean stopAtPackages) {
    return new Glob(
        new GlobSource(
            source.dialect(),
            source.includes(),
            source.excludes(),
            defaultExcludes,
            ignoreCase,
            stopAtPackages));
  }

  private Object writeReplace() {
    try {
      return new Stored(source.toBytes());
    } catch (IOException impossible) {
      throw new AssertionError("A pattern is short enough for writeUTF", impossible);
    }
  }

  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("A glob is read from its stored form");
  }

  /** What is serialised. Later releases must keep this class's name and field. */
  private static final class Stored implements Serializable {
    private static final long serialVersionUID = 1;

    private final byte[] bytes;

    Stored(byte[] bytes) {
      this.bytes = bytes;
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      try {
        in.defaultReadObject();
      } catch (OutOfMemoryError | RuntimeException badLength) {
        // The JDK makes the array at whatever length the stream states, before it reads a byte.
        throw damaged(badLength);
      }
    }

    private Object readResolve() throws InvalidObjectException {
      try {
        return new Glob(GlobSource.fromBytes(bytes));
      } catch (IOException | RuntimeException cause) {
        throw damaged(cause);
      }
    }

    private static InvalidObjectException damaged(Throwable cause) {
      InvalidObjectException refusal =
          new InvalidObjectException("A stored glob is damaged, or of a newer format");
      refusal.initCause(cause);
      return refusal;
    }
  }
}
