/** Finding, unpacking and loading the native library. Not API. It uses no other package. */
package dev.nulpad.internal.load;
