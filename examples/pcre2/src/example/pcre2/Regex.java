package example.pcre2;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.nulpad.StringScope;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.PatternSyntaxException;

/**
 * A pattern that the system's PCRE2 has compiled. PCRE2 counts in bytes of UTF-8, and this class in
 * chars. A lone surrogate, in the pattern or the text, stands for {@code ?}.
 */
@SuppressWarnings("restricted")
public final class Regex implements AutoCloseable {
  /** {@code \C} matches one byte, so it could end a match inside a character. */
  private static final int OPTIONS = Pcre2.UTF | Pcre2.UCP | Pcre2.NEVER_BACKSLASH_C;

  private static final int MESSAGE_CAPACITY = 256;

  private long code;

  /** A range of chars, as {@code substring} takes it. */
  public record Match(int start, int end) {}

  private Regex(long code) {
    this.code = code;
  }

  /** Compiles a pattern, or throws a {@link PatternSyntaxException} with PCRE2's message. */
  public static Regex compile(String pattern) {
    try (StringScope strings = StringScope.text();
        Arena arena = Arena.ofConfined()) {
      long bytes = strings.counted(pattern);
      long length = strings.length(bytes);
      MemorySegment error = arena.allocate(JAVA_INT);
      MemorySegment offset = arena.allocate(JAVA_LONG);
      long code =
          (long)
              Pcre2.COMPILE.invokeExact(
                  bytes, length, OPTIONS, error.address(), offset.address(), 0L);
      if (code == 0) {
        // An error's offset may be inside a character, which charIndex would refuse.
        int index = strings.decode(bytes, (int) offset.get(JAVA_LONG, 0)).length();
        throw new PatternSyntaxException(message(strings, error.get(JAVA_INT, 0)), pattern, index);
      }
      return new Regex(code);
    } catch (Throwable e) {
      throw Pcre2.unchecked(e);
    }
  }

  /**
   * Returns the matches from the char at {@code from} on. After an empty match the search goes on
   * one character later.
   *
   * @throws IllegalArgumentException if {@code from} is outside the text or inside a surrogate pair
   * @throws IllegalStateException with PCRE2's message, if it gives up
   */
  public synchronized List<Match> findAll(String text, int from) {
    if (code == 0) {
      throw new IllegalStateException("The pattern is closed");
    }
    try (StringScope strings = StringScope.text()) {
      long data = (long) Pcre2.MATCH_DATA_CREATE.invokeExact(1, 0L);
      if (data == 0) {
        throw new OutOfMemoryError("PCRE2 has no memory for a match");
      }
      try {
        return search(strings, text, from, data);
      } finally {
        Pcre2.MATCH_DATA_FREE.invokeExact(data);
      }
    } catch (Throwable e) {
      throw Pcre2.unchecked(e);
    }
  }

  @Override
  public synchronized void close() {
    try {
      Pcre2.CODE_FREE.invokeExact(code);
      code = 0;
    } catch (Throwable e) {
      throw Pcre2.unchecked(e);
    }
  }

  private List<Match> search(StringScope strings, String text, int from, long data)
      throws Throwable {
    long subject = strings.counted(text);
    long length = strings.length(subject);
    MemorySegment offsets =
        MemorySegment.ofAddress((long) Pcre2.GET_OVECTOR_POINTER.invokeExact(data))
            .reinterpret(2 * Long.BYTES);
    List<Match> matches = new ArrayList<>();
    int next = from;
    while (true) {
      long offset = strings.byteOffset(subject, next);
      // A text scope's UTF-8 is always well-formed, so PCRE2 need not check it for every match.
      int result =
          (int)
              Pcre2.MATCH.invokeExact(code, subject, length, offset, Pcre2.NO_UTF_CHECK, data, 0L);
      if (result == Pcre2.ERROR_NOMATCH) {
        return matches;
      } else if (result < 0) {
        throw new IllegalStateException(message(strings, result));
      }
      int start = strings.charIndex(subject, (int) offsets.getAtIndex(JAVA_LONG, 0));
      int end = strings.charIndex(subject, (int) offsets.getAtIndex(JAVA_LONG, 1));
      matches.add(new Match(start, end));
      if (start == text.length()) {
        return matches;
      }
      next = start < end ? end : text.offsetByCodePoints(start, 1);
    }
  }

  private static String message(StringScope strings, int error) throws Throwable {
    long buffer = strings.buffer(MESSAGE_CAPACITY);
    int length = (int) Pcre2.GET_ERROR_MESSAGE.invokeExact(error, buffer, (long) MESSAGE_CAPACITY);
    return length < 0 ? "PCRE2 error " + error : strings.decode(buffer);
  }
}
