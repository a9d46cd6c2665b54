package dev.nulpad.bench;

import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** Inserting and reading a million rows of four text columns, in memory. */
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 1)
@Measurement(iterations = 4)
public class SqliteBench {
  private static final int ROWS = 1_000_000;
  private static final int DISTINCT_ROWS = 4096;
  private static final List<Integer> LENGTHS = List.of(12, 24, 48, 96);

  /** What the report says under its heading. */
  static String describe() throws SQLException {
    return """
    The columns hold %s ASCII characters. The example and its `GetStringUTFChars` twin run the
    system's SQLite, %s. sqlite-jdbc runs its own build, of %s.
    """
        .formatted(
            LENGTHS.toString().replaceAll("[\\[\\]]", "").replaceAll(", (\\d+)$", " and $1"),
            Sqlite.version("jni"),
            Sqlite.version("jdbc"));
  }

  @State(Scope.Thread)
  public abstract static class Table {
    @Param({"jni", "ffm", "utfChars", "jdbc"})
    public String binding;

    Sqlite database;
    private final String[][] rows = new String[DISTINCT_ROWS][LENGTHS.size()];

    Table() {
      for (int column = 0; column < LENGTHS.size(); column++) {
        String[] texts = Texts.generate("ascii", LENGTHS.get(column), DISTINCT_ROWS);
        for (int row = 0; row < DISTINCT_ROWS; row++) {
          rows[row][column] = texts[row];
        }
      }
    }

    void create() throws SQLException {
      database = Sqlite.open(binding);
      database.execute("CREATE TABLE t (a TEXT, b TEXT, c TEXT, d TEXT)");
    }

    void fill() throws SQLException {
      database.insert("INSERT INTO t VALUES (?, ?, ?, ?)", ROWS, i -> rows[i % DISTINCT_ROWS]);
    }

    /** A binding that lost or changed rows must not get a time. */
    void checkAndClose() throws SQLException {
      String[][] last = new String[1][];
      database.query("SELECT * FROM t WHERE rowid >= " + ROWS, row -> last[0] = row);
      database.close();
      if (!Arrays.equals(last[0], rows[(ROWS - 1) % DISTINCT_ROWS])) {
        throw new IllegalStateException("The last row is " + Arrays.toString(last[0]));
      }
    }
  }

  public static class EmptyTable extends Table {
    @Setup(Level.Iteration)
    public void open() throws SQLException {
      create();
    }

    @TearDown(Level.Iteration)
    public void close() throws SQLException {
      checkAndClose();
    }
  }

  public static class FullTable extends Table {
    @Setup
    public void open() throws SQLException {
      create();
      fill();
    }

    @TearDown
    public void close() throws SQLException {
      checkAndClose();
    }
  }

  @Benchmark
  public void insert(EmptyTable table) throws SQLException {
    table.fill();
  }

  @Benchmark
  public void read(FullTable table, Blackhole sink) throws SQLException {
    table.database.query("SELECT a, b, c, d FROM t", sink::consume);
  }
}
