package dev.nulpad.internal.nio.sys;

import java.io.IOException;

/**
 * A {@code Runnable} that may fail. A long copy runs one now and then, to give a chance to stop.
 */
public interface IoAction {
  void run() throws IOException;
}
