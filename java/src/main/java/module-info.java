/**
 * File calls that take Java strings to the kernel unchanged. Start at {@link
 * dev.nulpad.NativeFiles}.
 */
module dev.nulpad {
  exports dev.nulpad;
}
