package dev.nulpad.bench;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.infra.Blackhole;

/** Bazel's own JNI library, through constant method handles, which compile to direct calls. */
final class Bazel {
  /** The release that {@code ./dev bench} installs, and that each figure is labelled with. */
  static final String VERSION = "9.0.0";

  private static final String FILES = "com.google.devtools.build.lib.unix.NativePosixFiles";
  private static final String VFS = "com.google.devtools.build.lib.vfs.";

  private static final MethodHandle STAT = status("stat", "ALWAYS_THROW");
  private static final MethodHandle LSTAT = status("lstat", "ALWAYS_THROW");
  private static final MethodHandle STAT_OR_NULL = status("stat", "THROW_UNLESS_NOT_FOUND");
  private static final MethodHandle READDIR = find(FILES, "readdir", String.class);
  private static final MethodHandle NAME = find(FILES + "$Dirent", "name");
  private static final MethodHandle TYPE = find(FILES + "$Dirent", "type");
  private static final MethodHandle SIZE = find(VFS + "FileStatus", "getSize");
  private static final MethodHandle IS_DIRECTORY = find(VFS + "FileStatus", "isDirectory");

  private Bazel() {}

  static Object stat(String path) throws Throwable {
    return (Object) STAT.invokeExact((Object) path);
  }

  static Object statWithoutException(String path) throws Throwable {
    return (Object) STAT_OR_NULL.invokeExact((Object) path);
  }

  static void readdir(String path, Blackhole sink) throws Throwable {
    for (Object entry : entries(path)) {
      sink.consume((Object) NAME.invokeExact(entry));
      sink.consume((Object) TYPE.invokeExact(entry));
    }
  }

  /** On the calling thread, over Bazel's own file system. */
  static List<?> glob(String root, String pattern) throws ReflectiveOperationException {
    Class<?> digest = type(VFS + "DigestHashFunction");
    Object system =
        type("com.google.devtools.build.lib.unix.UnixFileSystem")
            .getConstructor(digest, String.class)
            .newInstance(digest.getField("SHA256").get(null), "");
    Object path = system.getClass().getMethod("getPath", String.class).invoke(system, root);
    Class<?> builder = type(VFS + "UnixGlob$Builder");
    Object glob =
        builder
            .getConstructor(type(VFS + "Path"), type(VFS + "UnixGlob$FilesystemOps"))
            .newInstance(path, type(VFS + "SyscallCache").getField("NO_CACHE").get(null));
    builder.getMethod("addPattern", String.class).invoke(glob, pattern);
    Class<?> filter = type(VFS + "UnixGlobPathDiscriminator");
    // Enters every directory, and selects what is none.
    InvocationHandler filesOnly =
        (proxy, method, arguments) -> arguments.length == 1 || !(boolean) arguments[1];
    builder
        .getMethod("setPathDiscriminator", filter)
        .invoke(
            glob,
            Proxy.newProxyInstance(filter.getClassLoader(), new Class<?>[] {filter}, filesOnly));
    return (List<?>) builder.getMethod("glob").invoke(glob);
  }

  /** Sums the sizes below a directory. */
  static long walk(String directory) throws Throwable {
    long bytes = 0;
    for (Object entry : entries(directory)) {
      String path = directory + "/" + (Object) NAME.invokeExact(entry);
      Object status = (Object) LSTAT.invokeExact((Object) path);
      bytes +=
          (long) SIZE.invokeExact(status)
              + ((boolean) IS_DIRECTORY.invokeExact(status) ? walk(path) : 0);
    }
    return bytes;
  }

  private static Object[] entries(String directory) throws Throwable {
    return (Object[]) (Object) READDIR.invokeExact((Object) directory);
  }

  private static MethodHandle status(String call, String onError) {
    Class<?> choices = type(FILES + "$StatErrorHandling");
    Object choice =
        Arrays.stream(choices.getEnumConstants())
            .filter(each -> each.toString().equals(onError))
            .findAny()
            .orElseThrow();
    return MethodHandles.insertArguments(find(FILES, call, String.class, choices), 1, choice);
  }

  private static Class<?> type(String name) {
    try {
      return Class.forName(name);
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The class with the native methods is not public. */
  private static MethodHandle find(String owner, String name, Class<?>... parameters) {
    try {
      Method method = type(owner).getDeclaredMethod(name, parameters);
      method.setAccessible(true);
      MethodHandle handle = MethodHandles.lookup().unreflect(method);
      return handle.asType(handle.type().erase());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
