package dev.nulpad.bench;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.infra.Blackhole;

/** Bazel's own JNI library, through constant method handles, which compile to direct calls. */
final class Bazel {
  static final String FILES = "com.google.devtools.build.lib.unix.NativePosixFiles";

  private static final MethodHandle STAT = find(FILES, "stat", String.class);
  private static final MethodHandle LSTAT = find(FILES, "lstat", String.class);
  private static final MethodHandle ERRNO_STAT = find(FILES, "errnoStat", String.class);
  private static final MethodHandle READDIR =
      MethodHandles.insertArguments(
          find(FILES, "readdir", String.class, type(FILES + "$ReadTypes")), 1, noFollow());
  private static final MethodHandle COUNT = find(FILES + "$Dirents", "size");
  private static final MethodHandle NAME = find(FILES + "$Dirents", "getName", int.class);
  private static final MethodHandle TYPE = find(FILES + "$Dirents", "getType", int.class);
  private static final MethodHandle SIZE =
      find("com.google.devtools.build.lib.unix.FileStatus", "getSize");
  private static final MethodHandle IS_DIRECTORY =
      find("com.google.devtools.build.lib.unix.FileStatus", "isDirectory");
  private static final MethodHandle NAMES = find(FILES, "readdir", String.class);

  private Bazel() {}

  static Object stat(String path) throws Throwable {
    return (Object) STAT.invokeExact((Object) path);
  }

  static Object statWithoutException(String path) throws Throwable {
    return (Object) ERRNO_STAT.invokeExact((Object) path);
  }

  static void readdir(String path, Blackhole sink) throws Throwable {
    Object entries = (Object) READDIR.invokeExact((Object) path);
    for (int i = 0, count = (int) COUNT.invokeExact(entries); i < count; i++) {
      sink.consume((Object) NAME.invokeExact(entries, i));
      sink.consume((Object) TYPE.invokeExact(entries, i));
    }
  }

  /** On the calling thread, over Bazel's own file system. */
  static List<?> glob(String root, String pattern) throws ReflectiveOperationException {
    String vfs = "com.google.devtools.build.lib.vfs.";
    Class<?> digest = type(vfs + "DigestHashFunction");
    Object system =
        type("com.google.devtools.build.lib.unix.UnixFileSystem")
            .getConstructor(digest, String.class)
            .newInstance(digest.getField("SHA256").get(null), "");
    Object path = system.getClass().getMethod("getPath", String.class).invoke(system, root);
    Class<?> builder = type(vfs + "UnixGlob$Builder");
    Object glob = builder.getConstructor(type(vfs + "Path")).newInstance(path);
    builder.getMethod("addPattern", String.class).invoke(glob, pattern);
    builder.getMethod("setExcludeDirectories", boolean.class).invoke(glob, true);
    return (List<?>) builder.getMethod("glob").invoke(glob);
  }

  /** Sums the sizes below a directory. */
  static long walk(String directory) throws Throwable {
    long bytes = 0;
    for (String name : (String[]) (Object) NAMES.invokeExact((Object) directory)) {
      String path = directory + "/" + name;
      Object status = (Object) LSTAT.invokeExact((Object) path);
      bytes +=
          (long) SIZE.invokeExact(status)
              + ((boolean) IS_DIRECTORY.invokeExact(status) ? walk(path) : 0);
    }
    return bytes;
  }

  private static Object noFollow() {
    Object[] choices = type(FILES + "$ReadTypes").getEnumConstants();
    return Arrays.stream(choices)
        .filter(choice -> choice.toString().equals("NOFOLLOW"))
        .findAny()
        .orElseThrow();
  }

  private static Class<?> type(String name) {
    try {
      return Class.forName(name);
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  private static MethodHandle find(String owner, String name, Class<?>... parameters) {
    try {
      MethodHandle method =
          MethodHandles.publicLookup().unreflect(type(owner).getMethod(name, parameters));
      return method.asType(method.type().erase());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
