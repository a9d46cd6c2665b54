package dev.nulpad.internal.load;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.InvalidPathException;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Finds, unpacks and loads the native library. This runs while the JVM starts, so it and its
 * helpers avoid lambdas, streams, regular expressions and {@code SecureRandom}.
 */
final class Loader {
  private Loader() {}

  /** Returns where the library came from. */
  static String load() {
    Platform platform = Platform.current();
    String preinstalled = System.getProperty("nulpad.library");
    try {
      return preinstalled == null ? loadFromJar(platform) : loadPreinstalled(preinstalled);
    } catch (IllegalCallerException denied) {
      Module module = Loader.class.getModule();
      String name = module.isNamed() ? module.getName() : "ALL-UNNAMED";
      throw failure(
          "native access is denied. Start the JVM with --enable-native-access=" + name, denied);
    }
  }

  /** Whether this is one of the systems that libraries are built for. */
  static boolean hasLibraryForThisPlatform() {
    try {
      return Platform.of(System.getProperty("os.name"), System.getProperty("os.arch"), "") != null;
    } catch (UnsatisfiedLinkError unsupported) {
      return false;
    } catch (SecurityException unknown) {
      return true;
    }
  }

  private static String loadPreinstalled(String property) {
    String file = new File(property).getAbsolutePath();
    try {
      Handshake.load(file);
      return file;
    } catch (UnsatisfiedLinkError e) {
      throw failure("cannot load " + file + ", named by nulpad.library: " + e.getMessage(), e);
    }
  }

  private static String loadFromJar(Platform platform) {
    byte[] library = readResource(platform);
    StringBuilder tried = new StringBuilder();
    for (String place : places()) {
      // A file of its own each time: the JVM lets only one class loader have a given file.
      try {
        if (Platform.isWindows()) {
          return WindowsDirectory.load(place, library) + " (unpacked for " + platform.name() + ")";
        }
        try (PrivateDirectory directory = PrivateDirectory.createIn(place)) {
          String file = directory.write(library);
          Handshake.load(file);
          return file + " (unpacked for " + platform.name() + ", and removed after loading)";
        }
      } catch (IOException | InvalidPathException e) {
        tried.append("\n  ").append(place).append(": ").append(e);
      } catch (UnsatisfiedLinkError e) {
        String hint =
            String.valueOf(e.getMessage()).contains("failed to map segment")
                ? " (mounted noexec?)"
                : "";
        tried.append("\n  ").append(place).append(": ").append(e.getMessage()).append(hint);
      }
    }
    throw failure(
        "the library for "
            + platform.name()
            + " loads from none of these places."
            + " Name another with -Dnulpad.tmpdir, or an installed library with -Dnulpad.library."
            + tried,
        null);
  }

  /** A shading plugin moves the library with the classes, or leaves it where it was. */
  private static byte[] readResource(Platform platform) {
    String own = Loader.class.getName().replace('.', '/');
    String moved = own.substring(0, own.length() - "internal/load/Loader".length());
    // In pieces, which no plugin rewrites.
    String original = String.join("/", "dev", "nulpad", "");
    String below = "native/" + platform.name() + "/" + platform.libraryFile();
    try (ZipFile jar = ownJar()) {
      for (String name : new String[] {moved + below, original + below}) {
        ZipEntry entry = jar == null ? null : jar.getEntry(name);
        try (InputStream resource =
            entry == null
                ? Loader.class.getResourceAsStream("/" + name)
                : jar.getInputStream(entry)) {
          if (resource != null) {
            // With the size known, it is read into one array.
            return entry == null ? resource.readAllBytes() : readExactly(resource, entry.getSize());
          }
        }
      }
    } catch (IOException e) {
      throw failure("cannot read " + below + " from the jar: " + e, e);
    }
    throw failure(
        "this jar has no library for "
            + platform.name()
            + ". Use a jar built for it, or name one with -Dnulpad.library",
        null);
  }

  private static byte[] readExactly(InputStream resource, long size) throws IOException {
    byte[] bytes = new byte[Math.toIntExact(size)];
    for (int done = 0, count; done < bytes.length; done += count) {
      count = resource.read(bytes, done, Math.min(bytes.length - done, PrivateDirectory.PIECE));
      if (count < 0) {
        throw new IOException("it is cut short");
      }
    }
    return bytes;
  }

  /**
   * Null unless these classes are in a plain jar file. Reading that is 10 ms quicker than a URL.
   */
  private static ZipFile ownJar() {
    try {
      CodeSource source = Loader.class.getProtectionDomain().getCodeSource();
      URL location = source == null ? null : source.getLocation();
      return location == null ? null : new ZipFile(new File(location.toURI()));
    } catch (IOException
        | URISyntaxException
        | IllegalArgumentException
        | SecurityException other) {
      return null;
    }
  }

  private static List<String> places() {
    String chosen = System.getProperty("nulpad.tmpdir");
    if (chosen != null) {
      return List.of(chosen);
    }
    String temporary = System.getProperty("java.io.tmpdir");
    String home = System.getProperty("user.home");
    String[] candidates =
        Platform.isWindows()
            ? new String[] {temporary, home}
            : new String[] {temporary, "/tmp", "/var/tmp", "/dev/shm", home};
    List<String> places = new ArrayList<>();
    for (String candidate : candidates) {
      if (candidate != null && !candidate.isEmpty() && !places.contains(candidate)) {
        places.add(candidate);
      }
    }
    return places;
  }

  static UnsatisfiedLinkError failure(String message, Throwable cause) {
    UnsatisfiedLinkError error = new UnsatisfiedLinkError(message);
    error.initCause(cause);
    return error;
  }
}
