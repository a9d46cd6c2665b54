package dev.nulpad.internal.spi;

import dev.nulpad.internal.model.Attributes;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Receives the entries of a walk. */
public interface Visitor {
  int CONTINUE = 0;
  int SKIP = 1;
  int STOP = 2;

  /** {@code attributes} is null if no attributes are read. */
  int visit(String path, int kind, @Nullable Attributes attributes) throws IOException;

  void failed(IOException error) throws IOException;
}
