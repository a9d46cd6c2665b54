/**
 * Turns strings into records and replies into strings. Nothing in this tree knows of files.
 *
 * <p>Start at {@code Encoder} and {@code Decoder}. They use {@code kernel} where the library is
 * linked and the JDK's charsets otherwise, and get their room from {@code memory}.
 */
package dev.nulpad.internal.strings;
