package example.sqlite;

import dev.nulpad.StringScope;
import java.util.function.Consumer;

/**
 * A compiled statement whose parameters and columns are text. Java's null is SQL's NULL.
 *
 * <p>SQLite reads the parameters straight from a {@link StringScope}. So each run is one method,
 * which opens the scope and unbinds the parameters before it closes.
 */
public final class Statement implements AutoCloseable {
  private final Database database;
  private final Calls calls;
  private final long[] addresses;
  private long handle;
  private boolean isInQuery;

  Statement(Database database, Calls calls, long handle) {
    this.database = database;
    this.calls = calls;
    this.handle = handle;
    this.addresses = new long[calls.parameterCount(handle)];
  }

  /** Runs the statement, and ignores any rows. */
  public void execute(String... parameters) {
    checkRunnable(parameters);
    try (StringScope strings = StringScope.text()) {
      checkDone(calls.execute(handle, encode(strings, parameters)));
    }
  }

  /** Runs the statement, and gives each row to {@code rows}, which may run other statements. */
  public void query(Consumer<String[]> rows, String... parameters) {
    checkRunnable(parameters);
    try (StringScope strings = StringScope.text()) {
      isInQuery = true;
      try {
        int code = calls.start(handle, encode(strings, parameters));
        checkDone(code == Calls.ROW ? readRows(rows) : code);
      } finally {
        calls.reset(handle);
        isInQuery = false;
      }
    }
  }

  @Override
  public void close() {
    checkIdle();
    calls.destroy(handle);
    handle = 0;
  }

  private long[] encode(StringScope strings, String[] parameters) {
    for (int i = 0; i < addresses.length; i++) {
      addresses[i] = strings.countedOrNull(parameters[i]);
    }
    return addresses;
  }

  private int readRows(Consumer<String[]> rows) {
    // Only known now: the first step compiles the statement again if the schema has changed.
    long[] columns = new long[2 * calls.columnCount(handle)];
    int code = calls.readRow(handle, false, columns);
    while (code == Calls.ROW) {
      String[] row = new String[columns.length / 2];
      for (int i = 0; i < row.length; i++) {
        row[i] = Database.UTF_8.read(columns[2 * i], (int) columns[2 * i + 1]);
      }
      rows.accept(row);
      code = calls.readRow(handle, true, columns);
    }
    return code;
  }

  private void checkDone(int code) {
    if (code != Calls.DONE) {
      throw database.failure(code);
    }
  }

  private void checkRunnable(String[] parameters) {
    checkIdle();
    if (handle == 0) {
      throw new IllegalStateException("The statement is closed");
    } else if (parameters.length != addresses.length) {
      throw new IllegalArgumentException(
          "Expected " + addresses.length + " parameters, but got " + parameters.length);
    }
  }

  private void checkIdle() {
    database.checkThread();
    if (isInQuery) {
      throw new IllegalStateException("The statement is in the middle of a query");
    }
  }
}
