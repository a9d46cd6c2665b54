package dev.nulpad;

import dev.nulpad.internal.pattern.GlobCompiler;
import dev.nulpad.internal.pattern.GlobProgram;
import java.util.List;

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
 */
public final class Glob {
  final GlobProgram program;
  private final GlobCompiler.Source source;

  private Glob(GlobCompiler.Source source) {
    this.source = source;
    this.program = GlobCompiler.compile(source);
  }

  /**
   * Compiles the patterns of Ant, Maven and Gradle. A backslash is a slash, a slash at the end adds
   * {@code **}, and no includes at all stand for {@code **}.
   *
   * @throws java.util.regex.PatternSyntaxException with the pattern, the index and the cause, for a
   *     pattern that is absolute, has a segment {@code .} or {@code ..}, holds a NUL, is too long,
   *     or is one of Maven's {@code %regex[]} and {@code %ant[]}
   * @throws IllegalArgumentException if there are too many patterns or characters
   */
  public static Glob ant(List<String> includes, List<String> excludes) {
    return of(false, includes, excludes);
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
    return of(true, includes, excludes);
  }

  private static Glob of(boolean isBazel, List<String> includes, List<String> excludes) {
    return new Glob(
        new GlobCompiler.Source(
            isBazel, List.copyOf(includes), List.copyOf(excludes), false, false, false));
  }

  /** Also excludes what Ant does by default: the files of version control and of editors. */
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

  /** Returns a summary for people. Its form may change. */
  @Override
  public String toString() {
    return source.includes() + " without " + source.excludes();
  }

  private Glob with(boolean defaultExcludes, boolean ignoreCase, boolean stopAtPackages) {
    return new Glob(
        new GlobCompiler.Source(
            source.isBazel(),
            source.includes(),
            source.excludes(),
            defaultExcludes,
            ignoreCase,
            stopAtPackages));
  }
}
