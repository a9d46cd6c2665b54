import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.Nulpad;
import example.sqlite.Database;
import example.sqlite.SqliteException;
import example.sqlite.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.function.Executable;

/** Uses {@code examples/sqlite} as an application would. {@code SqliteTest} builds and runs it. */
public final class SqliteChecks {
  private static final String CACTUS = "\uD83C\uDF35";

  private SqliteChecks() {}

  public static void main(String[] arguments) {
    Function<String, Database> open =
        arguments[0].equals("ffm") ? Database::openWithFfm : Database::openWithJni;
    try (Database database = open.apply(":memory:")) {
      valuesRoundTrip(database);
      sqliteSeesStandardUtf8(database);
      illFormedTextIsReplacedAsTheJdkDoes(database);
      nullIsNotEmpty(database);
      manyParametersAndColumns(database);
      noParameterStaysBound(database);
      queriesNest(database);
      aChangedSchemaChangesTheColumns(database);
      errorsCarrySqlitesMessage(database);
    }
    assertFails(14, "unable to open database file", () -> open.apply("missing/notes.db"));
    misuseIsAnException(open.apply(":memory:"));
    System.out.println(Nulpad.backend());
  }

  private static List<List<String>> rows(Statement statement, String... parameters) {
    List<List<String>> rows = new ArrayList<>();
    statement.query(row -> rows.add(Arrays.asList(row)), parameters);
    return rows;
  }

  private static List<List<String>> rows(Database database, String sql, String... parameters) {
    try (Statement statement = database.prepare(sql)) {
      return rows(statement, parameters);
    }
  }

  private static void assertFails(int code, String message, Executable call) {
    SqliteException failure = assertThrows(SqliteException.class, call);
    assertEquals(message, failure.getMessage());
    assertEquals(code, failure.code());
  }

  private static void valuesRoundTrip(Database database) {
    List<String> values =
        Arrays.asList(
            "",
            null,
            "\0",
            "a\0b\0",
            "caf\u00E9",
            CACTUS + "\0\u6F22",
            "x".repeat(10_000_000),
            "short again",
            (CACTUS + "\0\u6F22\u00E9").repeat(1_000_000));
    database.execute("CREATE TABLE notes (before, body, after)");
    try (Statement insert = database.prepare("INSERT INTO notes VALUES (?, ?, ?)")) {
      values.forEach(value -> insert.execute("<", value, ">"));
    }
    List<List<String>> rows = rows(database, "SELECT * FROM notes ORDER BY rowid");
    assertEquals(values.size(), rows.size());
    for (int i = 0; i < values.size(); i++) {
      // Not assertEquals, which would print 10 MB.
      assertTrue(Arrays.asList("<", values.get(i), ">").equals(rows.get(i)), "value " + i);
    }
    assertEquals(
        List.of(List.of("10000000"), List.of("10000000")),
        rows(database, "SELECT length(CAST(body AS BLOB)) AS n FROM notes WHERE n > 100"));
  }

  /** A round trip alone would pass with modified UTF-8 too. */
  private static void sqliteSeesStandardUtf8(Database database) {
    String text = "\0" + CACTUS + "\u00E9";
    String hex = HexFormat.of().withUpperCase().formatHex(text.getBytes(UTF_8));
    assertEquals(
        List.of(List.of(hex, "text", CACTUS)),
        rows(database, "SELECT hex(?1), typeof(?1), char(0x1F335)", text));
  }

  private static void illFormedTextIsReplacedAsTheJdkDoes(Database database) {
    HexFormat hex = HexFormat.of().withUpperCase();
    for (String text : List.of("cut \uD83C", "\uDF35 cut", "\uDCC3\uDCA9")) {
      String bytes = hex.formatHex(text.getBytes(UTF_8));
      assertEquals(
          List.of(List.of(bytes, bytes, "0")),
          rows(database, "SELECT hex(?1), hex('" + text + "'), ?1 = '\u00E9'", text));
    }
    for (String bytes : List.of("2D4158802D", "C080", "EDA0BCEDBCB5", "61F09F8C", "FF00FE")) {
      assertEquals(
          List.of(List.of(new String(hex.parseHex(bytes), UTF_8))),
          rows(database, "SELECT CAST(x'" + bytes + "' AS TEXT)"));
    }
    assertFails(1, "no such database: a\uFFFD", () -> database.execute("DETACH x'61FF'"));
  }

  private static void nullIsNotEmpty(Database database) {
    assertEquals(
        List.of(Arrays.asList(null, "null", "", "text"), Arrays.asList("", "text", null, "null")),
        rows(
            database,
            "VALUES (?1, typeof(?1), ?2, typeof(?2)), (?2, typeof(?2), ?1, typeof(?1))",
            null,
            ""));
  }

  private static void manyParametersAndColumns(Database database) {
    String[] values = IntStream.range(0, 70).mapToObj(i -> "v" + i).toArray(String[]::new);
    assertArrayEquals(
        values, rows(database, "SELECT ?" + ", ?".repeat(69), values).get(0).toArray());
  }

  /** A null is never bound, so an address left from the run before would show in its place. */
  private static void noParameterStaysBound(Database database) {
    try (Statement check = database.prepare("SELECT ?1 IS NULL, json(?2)")) {
      List<Runnable> runs =
          List.of(
              () -> check.execute("a", "1"),
              () -> rows(check, "a", "1"),
              () -> assertFails(1, "malformed JSON", () -> check.execute("a", "{")),
              () -> assertFails(1, "malformed JSON", () -> rows(check, "a", "{")),
              () ->
                  assertThrows(
                      IndexOutOfBoundsException.class,
                      () -> check.query(row -> row[0].charAt(9), "a", "1")));
      for (Runnable run : runs) {
        run.run();
        assertEquals(List.of(List.of("1", "1")), rows(check, null, "1"));
      }
    }
  }

  private static void queriesNest(Database database) {
    List<String> seen = new ArrayList<>();
    try (Statement outer = database.prepare("SELECT ?1 || column1 FROM (VALUES (1), (2))");
        Statement inner = database.prepare("SELECT upper(?)")) {
      outer.query(row -> seen.addAll(rows(inner, row[0]).get(0)), "row ");
    }
    assertEquals(List.of("ROW 1", "ROW 2"), seen);
  }

  private static void aChangedSchemaChangesTheColumns(Database database) {
    database.execute("CREATE TABLE growing AS SELECT 'a' AS first");
    try (Statement all = database.prepare("SELECT * FROM growing")) {
      database.execute("ALTER TABLE growing ADD second DEFAULT 'b'");
      assertEquals(List.of(List.of("a", "b")), rows(all));
    }
  }

  private static void errorsCarrySqlitesMessage(Database database) {
    String name = CACTUS.repeat(500);
    assertFails(1, "no such table: " + name, () -> database.prepare("SELECT * FROM " + name));
    database.execute("CREATE TABLE tags (tag UNIQUE)");
    try (Statement insert = database.prepare("INSERT INTO tags VALUES (?)")) {
      insert.execute("a");
      assertFails(19, "UNIQUE constraint failed: tags.tag", () -> insert.execute("a"));
      insert.execute("b");
    }
    assertFails(
        1,
        "malformed JSON",
        () -> rows(database, "SELECT json(column1) FROM (VALUES ('1'), ('{'))"));
  }

  private static void misuseIsAnException(Database database) {
    for (String sql : List.of("", "SELECT 1; SELECT 2", "SELECT '" + CACTUS + "';x", "SELECT\0")) {
      assertThrows(IllegalArgumentException.class, () -> database.prepare(sql));
    }
    Statement echo = database.prepare("SELECT ?;\n");
    assertThrows(IllegalArgumentException.class, () -> echo.execute("a", "b"));
    assertThrows(IllegalStateException.class, () -> echo.query(row -> echo.execute("b"), "a"));
    assertThrows(IllegalStateException.class, () -> echo.query(row -> echo.close(), "a"));
    CompletableFuture<Void> elsewhere =
        CompletableFuture.runAsync(() -> echo.execute("a"), task -> new Thread(task).start());
    assertInstanceOf(
        IllegalStateException.class,
        assertThrows(CompletionException.class, elsewhere::join).getCause());
    assertEquals(5, assertThrows(SqliteException.class, database::close).code());
    assertFalse(rows(echo, "still open").isEmpty());
    echo.close();
    echo.close();
    assertThrows(IllegalStateException.class, () -> echo.execute("a"));
    database.close();
    database.close();
    assertThrows(IllegalStateException.class, () -> database.prepare("SELECT 1"));
  }
}
