/** The threads of one bulk call through java.nio. */
package dev.nulpad.internal.nio.pool;
