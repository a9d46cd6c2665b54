/** Names and native strings: their encodings, their records in memory, and what is refused. */
package dev.nulpad.internal.text;
