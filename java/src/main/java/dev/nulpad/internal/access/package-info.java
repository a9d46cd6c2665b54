/** What {@code dev.nulpad} shows to {@code dev.nulpad.changes} alone. It is part of that layer. */
package dev.nulpad.internal.access;
