/** What a back end must do, and the options that it is given. Start at {@link Engine}. */
@NullMarked
package dev.nulpad.internal.spi;

import org.jspecify.annotations.NullMarked;
