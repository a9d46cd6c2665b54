package example.sqlite;

/** An error that SQLite reported, with SQLite's own message. */
public final class SqliteException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int code;

  SqliteException(int code, String message) {
    super(message);
    this.code = code;
  }

  /** Returns the result code, such as 19 for {@code SQLITE_CONSTRAINT}. */
  public int code() {
    return code;
  }
}
