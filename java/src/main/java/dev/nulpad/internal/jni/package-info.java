/**
 * The native back end. It copies a call's strings to a {@code Workspace}, makes one JNI call, and
 * turns the status into a result or an exception. It is one package so that the native methods,
 * which trust their arguments, need not be public.
 */
package dev.nulpad.internal.jni;
