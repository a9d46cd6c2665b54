/**
 * File calls that take Java strings to the kernel unchanged. Start at {@link
 * dev.nulpad.NativeFiles}.
 */
module dev.nulpad {
  // For the addresses of direct buffers on the java.nio back end before JDK 22.
  requires jdk.unsupported;
  // Not transitive, or every module that uses this one would need the jar to compile.
  requires static org.jspecify;

  exports dev.nulpad;
  exports dev.nulpad.changes;
}
