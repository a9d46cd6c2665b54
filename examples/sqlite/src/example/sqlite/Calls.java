package example.sqlite;

/**
 * The calls into SQLite, which JNI and FFM each implement. A {@code long} is a SQLite handle or the
 * address of a text. A result is a SQLite result code unless stated.
 */
interface Calls {
  int OK = 0;
  int NOMEM = 7;
  int ROW = 100;
  int DONE = 101;

  /** Stores the handle in {@code result[0]}. It must be closed even if opening failed. */
  int open(long path, int flags, long[] result);

  int close(long database);

  /** Returns the address of the latest error's message, which is valid until the next call. */
  long errorMessage(long database);

  /** Stores in {@code result} the handle, and how many of the {@code length} bytes were parsed. */
  int prepare(long database, long sql, int length, long[] result);

  void destroy(long statement);

  int parameterCount(long statement);

  int columnCount(long statement);

  /** Does {@link #start}, steps past every row and does {@link #reset}. */
  int execute(long statement, long[] parameters);

  /** Binds an address to each parameter, where 0 is NULL, and steps to the first row. */
  int start(long statement, long[] parameters);

  /**
   * Steps if {@code advance} is set, then stores two numbers for each column: its address, which is
   * 0 for NULL, and its length. SQLite owns that memory, and keeps it until the next step.
   */
  int readRow(long statement, boolean advance, long[] columns);

  /** Ends the run and unbinds the parameters, so that SQLite keeps no address in the scope. */
  void reset(long statement);
}
