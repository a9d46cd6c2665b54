package dev.nulpad.bench;

import java.sql.SQLException;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * The example's JNI binding on {@code GetStringUTFChars} and {@code NewStringUTF}. Its native half
 * is {@code benches/sqlite/utf_chars.c}. It leaves out the example's checks for misuse.
 */
final class UtfCharsSqlite implements Sqlite {
  /** READWRITE, CREATE and NOMUTEX, as in the example. */
  private static final int OPEN_FLAGS = 0x2 | 0x4 | 0x8000;

  private static final int ROW = 100;
  private static final int DONE = 101;

  static {
    System.loadLibrary("sqliteutfchars");
  }

  private final long database = open(OPEN_FLAGS);

  @Override
  public void execute(String sql) throws SQLException {
    repeat(sql, 1, i -> new String[0]);
  }

  @Override
  public void insert(String sql, int count, IntFunction<String[]> rows) throws SQLException {
    execute("BEGIN");
    repeat(sql, count, rows);
    execute("COMMIT");
  }

  private void repeat(String sql, int count, IntFunction<String[]> rows) throws SQLException {
    long statement = prepare(database, sql);
    try {
      for (int i = 0; i < count; i++) {
        checkDone(execute(statement, rows.apply(i)));
      }
    } finally {
      destroy(statement);
    }
  }

  @Override
  public void query(String sql, Consumer<String[]> rows) throws SQLException {
    long statement = prepare(database, sql);
    try {
      int columns = columnCount(statement);
      while (true) {
        String[] row = new String[columns];
        int code = readRow(statement, row);
        if (code != ROW) {
          checkDone(code);
          return;
        }
        rows.accept(row);
      }
    } finally {
      destroy(statement);
    }
  }

  @Override
  public void close() {
    close(database);
  }

  private static void checkDone(int code) throws SQLException {
    if (code != DONE) {
      throw new SQLException("SQLite's result code is " + code);
    }
  }

  private static native long open(int flags);

  private static native void close(long database);

  private static native long prepare(long database, String sql);

  private static native void destroy(long statement);

  private static native int execute(long statement, String[] parameters);

  private static native int columnCount(long statement);

  private static native int readRow(long statement, String[] row);
}
