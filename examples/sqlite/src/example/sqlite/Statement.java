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
  private static final int FIRST_CAPACITY = 1024;
  private static final int MAX_CAPACITY = 1 << 30;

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
    try (StringScope strings = StringScope.open()) {
      checkDone(calls.execute(handle, encode(strings, parameters)));
    }
  }

  /** Runs the statement, and gives each row to {@code rows}, which may run other statements. */
  public void query(Consumer<String[]> rows, String... parameters) {
    checkRunnable(parameters);
    try (StringScope strings = StringScope.open()) {
      isInQuery = true;
      try {
        int code = calls.start(handle, encode(strings, parameters));
        checkDone(code == Calls.ROW ? readRows(strings, rows) : code);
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
      addresses[i] = parameters[i] == null ? 0 : strings.counted(parameters[i]);
    }
    return addresses;
  }

  /** Every row goes through one buffer. A row that does not fit is read again into a larger one. */
  private int readRows(StringScope strings, Consumer<String[]> rows) {
    // Only known now: the first step compiles the statement again if the schema has changed.
    int[] lengths = new int[calls.columnCount(handle)];
    int capacity = FIRST_CAPACITY;
    long buffer = strings.buffer(capacity);
    boolean advance = false;
    int code;
    while ((code = calls.readRow(handle, advance, buffer, capacity, lengths)) == Calls.ROW) {
      long size = 0;
      for (int length : lengths) {
        size += Math.max(length, 0);
      }
      advance = size <= capacity;
      if (advance) {
        rows.accept(decode(strings, buffer, lengths));
      } else {
        // The scope keeps the old buffers. Doubling keeps their sum in proportion to the largest.
        capacity = Math.toIntExact(Math.max(size, Math.min(2L * capacity, MAX_CAPACITY)));
        buffer = strings.buffer(capacity);
      }
    }
    return code;
  }

  private static String[] decode(StringScope strings, long buffer, int[] lengths) {
    String[] row = new String[lengths.length];
    long address = buffer;
    for (int i = 0; i < row.length; i++) {
      if (lengths[i] >= 0) {
        row[i] = strings.decode(address, lengths[i]);
        address += lengths[i];
      }
    }
    return row;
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
