/** The native back end: strings in frames, one JNI call each, and statuses back. Not API. */
package dev.nulpad.internal.jni;
