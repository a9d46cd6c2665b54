package example.sqlite;

/**
 * The calls into SQLite, which JNI and FFM each implement. A {@code long} is a SQLite handle or an
 * address in an open {@code StringScope}. A result is a SQLite result code unless stated.
 */
interface Calls {
  int OK = 0;
  int NOMEM = 7;
  int ROW = 100;
  int DONE = 101;

  /** Stores the handle in {@code result[0]}. It must be closed even if opening failed. */
  int open(long path, int flags, long[] result);

  int close(long database);

  /** Returns the length of the latest error's message, and copies the message if it fits. */
  int errorMessage(long database, long buffer, int capacity);

  /** Stores in {@code result} the handle, how many bytes were parsed, and how many there are. */
  int prepare(long database, long sql, long[] result);

  void destroy(long statement);

  int parameterCount(long statement);

  int columnCount(long statement);

  /** Does {@link #start}, steps past every row and does {@link #reset}. */
  int execute(long statement, long[] parameters);

  /** Binds an address to each parameter, where 0 is NULL, and steps to the first row. */
  int start(long statement, long[] parameters);

  /**
   * Steps if {@code advance} is set, then stores each column's length, or -1 for NULL. If they all
   * fit, the columns are then in the buffer, one after another.
   */
  int readRow(long statement, boolean advance, long buffer, int capacity, int[] lengths);

  /** Ends the run and unbinds the parameters, so that SQLite keeps no address in the scope. */
  void reset(long statement);
}
