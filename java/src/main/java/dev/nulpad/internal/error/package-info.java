/** The system's errors, and the exception that stands for each. */
package dev.nulpad.internal.error;
