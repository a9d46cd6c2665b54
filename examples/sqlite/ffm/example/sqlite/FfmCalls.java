package example.sqlite;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;

/**
 * The calls through FFM, straight into SQLite with no C code. Pointers are declared as {@code
 * long}, so a scope's addresses pass as they are. That needs a 64-bit JVM.
 */
@SuppressWarnings("restricted")
final class FfmCalls implements Calls {
  private static final long SQLITE_STATIC = 0;
  private static final MemoryLayout INT = JAVA_INT;
  private static final MemoryLayout POINTER = JAVA_LONG;

  /** All of memory, so that an offset in it is an address. */
  private static final MemorySegment MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private static final SymbolLookup SQLITE =
      SymbolLookup.libraryLookup(System.mapLibraryName("sqlite3"), Arena.global());

  private static final MethodHandle OPEN = link("open_v2", INT, POINTER, POINTER, INT, POINTER);
  private static final MethodHandle CLOSE = link("close", INT, POINTER);
  private static final MethodHandle ERRCODE = link("errcode", INT, POINTER);
  private static final MethodHandle ERRMSG = link("errmsg", POINTER, POINTER);
  private static final MethodHandle PREPARE =
      link("prepare_v2", INT, POINTER, POINTER, INT, POINTER, POINTER);
  private static final MethodHandle FINALIZE = link("finalize", INT, POINTER);
  private static final MethodHandle DB_HANDLE = link("db_handle", POINTER, POINTER);
  private static final MethodHandle PARAMETER_COUNT = link("bind_parameter_count", INT, POINTER);
  private static final MethodHandle BIND_TEXT =
      link("bind_text", INT, POINTER, INT, POINTER, INT, POINTER);
  private static final MethodHandle CLEAR_BINDINGS = link("clear_bindings", INT, POINTER);
  private static final MethodHandle STEP = link("step", INT, POINTER);
  private static final MethodHandle RESET = link("reset", INT, POINTER);
  private static final MethodHandle COLUMN_COUNT = link("column_count", INT, POINTER);
  private static final MethodHandle COLUMN_TEXT = link("column_text", POINTER, POINTER, INT);
  private static final MethodHandle COLUMN_BYTES = link("column_bytes", INT, POINTER, INT);

  private static MethodHandle link(String name, MemoryLayout result, MemoryLayout... arguments) {
    return Linker.nativeLinker()
        .downcallHandle(
            SQLITE.find("sqlite3_" + name).orElseThrow(), FunctionDescriptor.of(result, arguments));
  }

  @Override
  public int open(long path, int flags, long[] result) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment database = arena.allocate(POINTER);
      int code = (int) OPEN.invokeExact(path, database.address(), flags, 0L);
      result[0] = database.get(JAVA_LONG, 0);
      return code;
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  @Override
  public int close(long database) {
    return call(CLOSE, database);
  }

  @Override
  public long errorMessage(long database) {
    try {
      return (long) ERRMSG.invokeExact(database);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  @Override
  public int prepare(long database, long sql, int length, long[] result) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment statement = arena.allocate(POINTER);
      MemorySegment tail = arena.allocateFrom(JAVA_LONG, sql);
      // A length that includes the NUL saves SQLite a copy.
      int code =
          (int) PREPARE.invokeExact(database, sql, length + 1, statement.address(), tail.address());
      result[0] = statement.get(JAVA_LONG, 0);
      result[1] = tail.get(JAVA_LONG, 0) - sql;
      return code;
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  @Override
  public void destroy(long statement) {
    call(FINALIZE, statement);
  }

  @Override
  public int parameterCount(long statement) {
    return call(PARAMETER_COUNT, statement);
  }

  @Override
  public int columnCount(long statement) {
    return call(COLUMN_COUNT, statement);
  }

  @Override
  public int execute(long statement, long[] parameters) {
    try {
      int code = start(statement, parameters);
      while (code == ROW) {
        code = call(STEP, statement);
      }
      return code;
    } finally {
      reset(statement);
    }
  }

  @Override
  public int start(long statement, long[] parameters) {
    try {
      int code = OK;
      for (int i = 0; i < parameters.length && code == OK; i++) {
        long text = parameters[i];
        // A parameter that is not bound is NULL.
        if (text != 0) {
          code = (int) BIND_TEXT.invokeExact(statement, i + 1, text, length(text), SQLITE_STATIC);
        }
      }
      return code == OK ? call(STEP, statement) : code;
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  @Override
  public int readRow(long statement, boolean advance, long[] columns) {
    int code = advance ? call(STEP, statement) : ROW;
    try {
      for (int i = 0; i < columns.length / 2 && code == ROW; i++) {
        long text = (long) COLUMN_TEXT.invokeExact(statement, i);
        if (text == 0 && call(ERRCODE, (long) DB_HANDLE.invokeExact(statement)) == NOMEM) {
          return NOMEM;
        }
        columns[2 * i] = text;
        columns[2 * i + 1] = (int) COLUMN_BYTES.invokeExact(statement, i);
      }
      return code;
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  @Override
  public void reset(long statement) {
    call(RESET, statement);
    call(CLEAR_BINDINGS, statement);
  }

  /** The length of a scope's string is the 32-bit integer before it. */
  private static int length(long text) {
    return MEMORY.get(JAVA_INT, text - Integer.BYTES);
  }

  private static int call(MethodHandle function, long handle) {
    try {
      return (int) function.invokeExact(handle);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** {@code invokeExact} declares {@code Throwable}, but a downcall throws nothing checked. */
  private static RuntimeException unchecked(Throwable e) {
    if (e instanceof Error error) {
      throw error;
    }
    return (RuntimeException) e;
  }
}
