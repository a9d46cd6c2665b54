package example.sqlite;

/** Stores a note and prints it. The argument is {@code jni} or {@code ffm}. */
public final class Demo {
  private Demo() {}

  public static void main(String[] arguments) {
    boolean ffm = arguments[0].equals("ffm");
    try (Database notes =
        ffm ? Database.openWithFfm(":memory:") : Database.openWithJni(":memory:")) {
      notes.execute("CREATE TABLE notes (title, body)");
      notes.execute("INSERT INTO notes VALUES (?, ?)", "café", "🌵");
      try (Statement find = notes.prepare("SELECT body, hex(body) FROM notes WHERE title = ?")) {
        find.query(row -> System.out.println(row[0] + " is stored as " + row[1]), "café");
      }
    }
  }
}
