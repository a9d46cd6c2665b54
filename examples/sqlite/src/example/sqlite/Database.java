package example.sqlite;

import dev.nulpad.ForeignText;
import dev.nulpad.StringScope;
import java.nio.charset.StandardCharsets;

/** A connection to the system's SQLite. It and its statements belong to the opening thread. */
public final class Database implements AutoCloseable {
  /** Reads the text that SQLite owns. */
  static final ForeignText UTF_8 = ForeignText.of(StandardCharsets.UTF_8);

  /** READWRITE, CREATE and NOMUTEX. SQLite needs no lock, because we refuse other threads. */
  private static final int OPEN_FLAGS = 0x2 | 0x4 | 0x8000;

  private final Thread owner = Thread.currentThread();
  private final Calls calls;
  private long handle;

  private Database(Calls calls, String path) {
    this.calls = calls;
    // A path is a file name. Everything else that SQLite takes is text.
    try (StringScope strings = StringScope.open()) {
      long[] result = new long[1];
      int code = calls.open(strings.cString(path), OPEN_FLAGS, result);
      handle = result[0];
      if (code != Calls.OK) {
        SqliteException failure = failure(code);
        calls.close(handle);
        throw failure;
      }
    }
  }

  /** Opens or creates a file, or {@code :memory:}, through JNI. */
  public static Database openWithJni(String path) {
    return new Database(new JniCalls(), path);
  }

  /** The same through FFM, which needs JDK 22. */
  public static Database openWithFfm(String path) {
    try {
      // By name, so that the rest compiles for JDK 17.
      Class<?> calls = Class.forName("example.sqlite.FfmCalls");
      return new Database((Calls) calls.getDeclaredConstructor().newInstance(), path);
    } catch (ReflectiveOperationException | UnsupportedClassVersionError e) {
      throw new UnsupportedOperationException("The FFM form must be built and run on JDK 22+", e);
    }
  }

  /** Compiles exactly one SQL statement. */
  public Statement prepare(String sql) {
    checkThread();
    if (handle == 0) {
      throw new IllegalStateException("The database is closed");
    }
    try (StringScope strings = StringScope.text()) {
      long text = strings.cString(sql);
      long[] result = new long[2];
      int code = calls.prepare(handle, text, strings.length(text), result);
      if (code != Calls.OK) {
        throw failure(code);
      }
      String rest = sql.substring(strings.charIndex(text, (int) result[1]));
      if (result[0] == 0 || !rest.isBlank()) {
        calls.destroy(result[0]);
        throw new IllegalArgumentException("Expected exactly one SQL statement");
      }
      return new Statement(this, calls, result[0]);
    }
  }

  /** Prepares a statement, runs it once and closes it. */
  public void execute(String sql, String... parameters) {
    try (Statement statement = prepare(sql)) {
      statement.execute(parameters);
    }
  }

  /** Fails, and leaves the database open, if one of its statements is still open. */
  @Override
  public void close() {
    checkThread();
    int code = calls.close(handle);
    if (code != Calls.OK) {
      throw failure(code);
    }
    handle = 0;
  }

  void checkThread() {
    if (Thread.currentThread() != owner) {
      throw new IllegalStateException("The database belongs to another thread");
    }
  }

  SqliteException failure(int code) {
    return new SqliteException(code, UTF_8.read(calls.errorMessage(handle)));
  }
}
