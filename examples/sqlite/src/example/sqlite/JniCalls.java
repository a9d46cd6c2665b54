package example.sqlite;

/** The calls through JNI and {@code sqlite_jni.c}. A row takes one native call, in or out. */
@SuppressWarnings("restricted")
final class JniCalls implements Calls {
  static {
    System.loadLibrary("sqlitejni");
  }

  @Override
  public native int open(long path, int flags, long[] result);

  @Override
  public native int close(long database);

  @Override
  public native long errorMessage(long database);

  @Override
  public native int prepare(long database, long sql, int length, long[] result);

  @Override
  public native void destroy(long statement);

  @Override
  public native int parameterCount(long statement);

  @Override
  public native int columnCount(long statement);

  @Override
  public native int execute(long statement, long[] parameters);

  @Override
  public native int start(long statement, long[] parameters);

  @Override
  public native int readRow(long statement, boolean advance, long[] columns);

  @Override
  public native void reset(long statement);
}
