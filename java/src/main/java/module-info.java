/**
 * Fast strings for native calls, and file calls that take names to the kernel unchanged. Start at
 * {@link dev.nulpad.StringScope} and {@link dev.nulpad.ForeignText}, or for files at {@link
 * dev.nulpad.NativeFiles}.
 */
module dev.nulpad {
  // For memory without the native library, before JDK 22.
  requires jdk.unsupported;
  // Not transitive, or every module that uses this one would need the jar to compile.
  requires static org.jspecify;

  exports dev.nulpad;
  exports dev.nulpad.changes;
}
