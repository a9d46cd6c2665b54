/** Native methods that take and make strings. Run with {@code -Djava.library.path}. */
public final class Names {
  static {
    System.loadLibrary("names");
  }

  /** As {@code text.getBytes(UTF_8)}. */
  public static native byte[] textToBytes(String text);

  /** As {@code new String(bytes, UTF_8)}. */
  public static native String bytesToText(byte[] bytes);

  /** What {@code strlen} says of the text. */
  public static native int cTextSize(String text);

  /** This and the rest follow the rules for file names. */
  public static native int utf8Size(String text);

  /** The text's UTF-8 bytes, one to a character, as Bazel holds a name. */
  public static native String utf8AsLatin1(String text);

  /** The reverse. */
  public static native String latin1AsUtf8(String bytes);

  public static void main(String[] arguments) {
    System.out.println(arguments[0] + " is " + utf8Size(arguments[0]) + " bytes");
  }
}
