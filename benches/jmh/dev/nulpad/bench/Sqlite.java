package dev.nulpad.bench;

import example.sqlite.Database;
import example.sqlite.Statement;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteOpenMode;

/** A database in memory, through one of the bindings that {@link SqliteBench} compares. */
interface Sqlite {
  void execute(String sql) throws SQLException;

  /** Prepares {@code sql}, and runs it with each of {@code count} rows, in one transaction. */
  void insert(String sql, int count, IntFunction<String[]> rows) throws SQLException;

  /** Gives each row to {@code rows} as a new array. */
  void query(String sql, Consumer<String[]> rows) throws SQLException;

  void close() throws SQLException;

  static Sqlite open(String binding) throws SQLException {
    return switch (binding) {
      case "jni" -> new Example(Database.openWithJni(":memory:"));
      case "ffm" -> new Example(Database.openWithFfm(":memory:"));
      case "utfChars" -> new UtfCharsSqlite();
      case "jdbc" -> Jdbc.open();
      default -> throw new IllegalArgumentException(binding);
    };
  }

  /** The version of the SQLite that a binding runs. */
  static String version(String binding) throws SQLException {
    List<String> versions = new ArrayList<>();
    Sqlite database = open(binding);
    database.query("SELECT sqlite_version()", row -> versions.add(row[0]));
    database.close();
    return versions.get(0);
  }

  /** {@code examples/sqlite}. */
  record Example(Database database) implements Sqlite {
    @Override
    public void execute(String sql) {
      database.execute(sql);
    }

    @Override
    public void insert(String sql, int count, IntFunction<String[]> rows) {
      execute("BEGIN");
      try (Statement insert = database.prepare(sql)) {
        for (int i = 0; i < count; i++) {
          insert.execute(rows.apply(i));
        }
      }
      execute("COMMIT");
    }

    @Override
    public void query(String sql, Consumer<String[]> rows) {
      try (Statement select = database.prepare(sql)) {
        select.query(rows);
      }
    }

    @Override
    public void close() {
      database.close();
    }
  }

  /** sqlite-jdbc, with no SQLite mutex as in the example, no generated keys, and batches. */
  record Jdbc(Connection connection) implements Sqlite {
    private static final int BATCH = 1000;

    static Jdbc open() throws SQLException {
      SQLiteConfig config = new SQLiteConfig();
      config.setOpenMode(SQLiteOpenMode.NOMUTEX);
      config.setGetGeneratedKeys(false);
      return new Jdbc(config.createConnection("jdbc:sqlite::memory:"));
    }

    @Override
    public void execute(String sql) throws SQLException {
      try (PreparedStatement statement = connection.prepareStatement(sql)) {
        statement.execute();
      }
    }

    @Override
    public void insert(String sql, int count, IntFunction<String[]> rows) throws SQLException {
      connection.setAutoCommit(false);
      try (PreparedStatement insert = connection.prepareStatement(sql)) {
        for (int i = 0; i < count; i++) {
          String[] row = rows.apply(i);
          for (int column = 0; column < row.length; column++) {
            insert.setString(column + 1, row[column]);
          }
          insert.addBatch();
          if ((i + 1) % BATCH == 0 || i + 1 == count) {
            insert.executeLargeBatch();
          }
        }
      }
      // This commits.
      connection.setAutoCommit(true);
    }

    @Override
    public void query(String sql, Consumer<String[]> rows) throws SQLException {
      try (PreparedStatement select = connection.prepareStatement(sql);
          ResultSet result = select.executeQuery()) {
        int columns = result.getMetaData().getColumnCount();
        while (result.next()) {
          String[] row = new String[columns];
          for (int column = 0; column < columns; column++) {
            row[column] = result.getString(column + 1);
          }
          rows.accept(row);
        }
      }
    }

    @Override
    public void close() throws SQLException {
      connection.close();
    }
  }
}
