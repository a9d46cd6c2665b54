package dev.nulpad.internal.nio;

import java.io.IOException;

/**
 * A {@code Runnable} that may fail. A long copy runs one now and then, to give a chance to stop.
 */
interface IoAction {
  void run() throws IOException;
}
