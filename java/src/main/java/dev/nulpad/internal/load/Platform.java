package dev.nulpad.internal.load;

import dev.nulpad.internal.base.ProcFiles;
import java.io.File;

/** Which library this JVM needs: a directory name in the jar, and the file in it. */
record Platform(String name, String libraryFile) {
  static Platform current() {
    String memoryMap = isWindows() ? "" : ProcFiles.read("/proc/self/maps");
    return of(System.getProperty("os.name"), System.getProperty("os.arch"), memoryMap);
  }

  static boolean isWindows() {
    return File.separatorChar == '\\';
  }

  /** The C library is the one mapped into this process. What is installed would prove nothing. */
  static Platform of(String os, String architecture, String memoryMap) {
    String processor =
        switch (architecture) {
          case "amd64", "x86_64" -> "x86_64";
          case "aarch64", "arm64" -> "aarch64";
          default -> null;
        };
    if (processor != null && os.equals("Linux")) {
      // The usual case is found near the end, which spares the interpreter two whole passes.
      boolean isMusl =
          memoryMap.lastIndexOf("/libc.so.6\n") < 0
              && (memoryMap.contains("/ld-musl-") || memoryMap.contains("/libc.so\n"));
      return new Platform(
          "linux-" + processor + (isMusl ? "-musl" : "-gnu"), "libnulpad_bridge.so");
    } else if (processor != null && os.startsWith("Mac")) {
      return new Platform("macos-" + processor, "libnulpad_bridge.dylib");
    } else if ("x86_64".equals(processor) && os.startsWith("Windows")) {
      return new Platform("windows-x86_64", "nulpad_bridge.dll");
    }
    throw Loader.failure(
        os
            + " on "
            + architecture
            + " has no native library. There are ones for Linux and macOS, on x86-64 and aarch64,"
            + " and for Windows on x86-64",
        null);
  }
}
