/** What a back end must do, and the options that it is given. Start at {@link Engine}. */
package dev.nulpad.internal.spi;
