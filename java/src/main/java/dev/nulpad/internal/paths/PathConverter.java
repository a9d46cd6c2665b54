package dev.nulpad.internal.paths;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.base.ResourceProbe;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Between the bytes of a name and java.nio's {@link Path}, exactly and in any locale.
 *
 * <p>{@code Path.of} and {@code toString} go through the locale, so they serve only where that
 * loses nothing. Otherwise a URI carries the raw bytes as percent escapes. On Windows, whose names
 * are UTF-16, the bytes are their UTF-8.
 */
public final class PathConverter {
  /** Nothing can be below it, so the {@code stat} that {@code toUri} makes touches no file. */
  private static final String NOWHERE = "/dev/null/";

  private static volatile PathConverter instance;

  private final boolean isWindows = File.separatorChar == '\\';
  private final boolean isUtf8 = !isWindows && localeIsUtf8();

  /** The process's working directory if java.nio has another idea of it, or else null. */
  private final Path base = isWindows ? null : differingBase();

  private PathConverter() {}

  public static PathConverter get() {
    PathConverter known = instance;
    if (known == null) {
      ResourceProbe.requireStack();
      known = new PathConverter();
      instance = known;
    }
    return known;
  }

  /** Older JDKs on macOS decompose what they encode, and fail this test too. */
  private static boolean localeIsUtf8() {
    try {
      return Path.of(NOWHERE + "\u00E9")
          .equals(Path.of(URI.create("file://" + NOWHERE + "%C3%A9")));
    } catch (InvalidPathException unmappable) {
      return false;
    }
  }

  private static Path differingBase() {
    Path own = Path.of("/proc/self/cwd");
    try {
      return Files.readSymbolicLink(own).equals(Path.of("").toAbsolutePath()) ? null : own;
    } catch (IOException | SecurityException unknown) {
      return null;
    }
  }

  /** The path by which java.nio reaches what the system would by {@code path}. */
  public Path anchored(Path path) {
    return base == null ? path : base.resolve(path);
  }

  /** The path by which the system reaches what java.nio would by {@code path}. */
  public String fromPath(Path path, NameCodec codec) {
    String text = asWritten(path, codec);
    return base == null ? text : text(path.toAbsolutePath(), codec);
  }

  /** For a path that does not start at the working directory, even if it is relative. */
  public String asWritten(Path path, NameCodec codec) {
    if (path.getFileSystem() != FileSystems.getDefault()) {
      throw new ProviderMismatchException(
          "Not a path of the default file system, but of "
              + Escapes.printable(
                  path.getFileSystem().provider().getScheme() + ":" + path.getFileSystem()));
    }
    String text = text(path, codec);
    return text.isEmpty() ? "." : text;
  }

  /** The reverse of {@link #fromPath}. */
  public Path toPath(String text, NameCodec codec) {
    try {
      if (text.isEmpty()) {
        throw new Refusal(text, "The empty string names no file", 0);
      }
      return anchored(path(text, codec));
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
  }

  /** For paths below some root, which stay relative. The result is unmodifiable. */
  public List<Path> relativePaths(List<String> texts, NameCodec codec) {
    List<Path> paths = new ArrayList<>(texts.size());
    try {
      for (String text : texts) {
        paths.add(path(text, codec));
      }
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
    return Collections.unmodifiableList(paths);
  }

  /** Redundant slashes are dropped. */
  public Path path(String text, NameCodec codec) throws Refusal {
    if (isPlainAscii(text) || isUtf8 && !codec.isLatin1() && isPlainUnicode(text)) {
      return checked(text);
    }
    byte[] bytes = codec.encode(text);
    if (!isWindows) {
      return throughUri(bytes, false);
    }
    String unicode = NameCodec.UTF_8.decode(bytes);
    if (!StandardCharsets.UTF_8.newEncoder().canEncode(unicode)) {
      throw new Refusal(text, "Bytes that are not UTF-8, which Windows cannot name", 0);
    }
    return checked(unicode);
  }

  /** The same with every slash kept, as a link's target needs. Null if no {@code Path} can. */
  public Path exactPath(String text, NameCodec codec) throws Refusal {
    Path path = path(text, codec);
    if (isWindows || !text.endsWith("/") && !text.contains("//") || text.equals("/")) {
      return path;
    } else if (text.startsWith("//") || text.contains("///") || text.endsWith("//")) {
      return null;
    }
    // A slash at the end survives as an escape, and resolving adds another.
    path = null;
    for (String part : text.split("(?<=/)/")) {
      Path next = throughUri(codec.encode(part), true);
      path = path == null ? next : path.resolve(next);
    }
    return path.toString().split("/", -1).length == text.split("/", -1).length ? path : null;
  }

  public String text(Path path, NameCodec codec) {
    String text = path.toString();
    if (isWindows) {
      text = text.replace('\\', '/');
    }
    return isPlainAscii(text) || !codec.isLatin1() && isExact(text)
        ? text
        : codec.decode(bytes(path));
  }

  public byte[] bytes(Path path) {
    String text = isWindows ? path.toString().replace('\\', '/') : path.toString();
    if (isPlainAscii(text)) {
      return text.getBytes(StandardCharsets.ISO_8859_1);
    } else if (isWindows && !StandardCharsets.UTF_8.newEncoder().canEncode(text)) {
      // Not '?', which could name another file. No call accepts this byte again.
      return NameCodec.LATIN_1
          .decode(text.getBytes(StandardCharsets.UTF_8))
          .replace('?', '\u00FF')
          .getBytes(StandardCharsets.ISO_8859_1);
    } else if (isExact(text)) {
      return text.getBytes(StandardCharsets.UTF_8);
    }
    String escaped = Path.of(NOWHERE).resolve(path).toUri().getRawPath();
    // A URI adds a slash to the name of a directory.
    int end = escaped.length() - (escaped.endsWith("/") && !text.endsWith("/") ? 1 : 0);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int at = path.isAbsolute() ? 0 : NOWHERE.length(); at < end; ) {
      boolean isEscape = escaped.charAt(at) == '%';
      bytes.write(isEscape ? Integer.parseInt(escaped, at + 1, at + 3, 16) : escaped.charAt(at));
      at += isEscape ? 3 : 1;
    }
    return bytes.toByteArray();
  }

  /** Whether java.nio's own conversion gives the same bytes as ours would. */
  public boolean isCarriedAsText(String text, NameCodec codec) {
    return isPlainAscii(text) || !codec.isLatin1() && (isUtf8 || isWindows) && isPlainUnicode(text);
  }

  private boolean isExact(String decoded) {
    return isWindows || isUtf8 && decoded.indexOf(0xFFFD) < 0;
  }

  /** Windows would drop a dot at the end of a name, and so reach another file. */
  private Path checked(String text) throws Refusal {
    if (isWindows) {
      Matcher dotted = Pattern.compile("(?:[^/\\\\.]|\\.\\.)\\.+(?=[/\\\\]|$)").matcher(text);
      if (dotted.find()) {
        throw new Refusal(text, "A dot at the end of a name on Windows", dotted.end() - 1);
      }
    }
    return Path.of(text);
  }

  private static Path throughUri(byte[] bytes, boolean keepsLastSlash) {
    StringBuilder uri = new StringBuilder("file:///");
    HexFormat hex = HexFormat.of();
    for (int at = 0; at < bytes.length; at++) {
      if (bytes[at] != '/' || keepsLastSlash && at == bytes.length - 1) {
        uri.append('%').append(hex.toHexDigits(bytes[at]));
      } else if (uri.charAt(uri.length() - 1) != '/') {
        uri.append('/');
      }
    }
    Path absolute = Path.of(URI.create(uri.toString()));
    return bytes[0] == '/' ? absolute : absolute.subpath(0, absolute.getNameCount());
  }

  private static boolean isPlainAscii(String text) {
    for (int index = 0; index < text.length(); index++) {
      if ((char) (text.charAt(index) - 1) >= 0x7F) {
        return false;
      }
    }
    return true;
  }

  private static boolean isPlainUnicode(String text) {
    for (int index = 0; index < text.length(); index++) {
      if (text.charAt(index) == 0 || Character.isSurrogate(text.charAt(index))) {
        return false;
      }
    }
    return true;
  }
}
