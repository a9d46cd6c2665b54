package dev.nulpad.cli;

import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Prints paths and messages. */
final class Output {
  private Output() {}

  /** Prints each path after a mark: escaped on a line, or as its own bytes before a NUL. */
  static void paths(String mark, List<String> paths, boolean endsWithNul) throws IOException {
    OutputStream out = new BufferedOutputStream(System.out);
    try {
      for (String path : paths) {
        out.write(NameCodec.UTF_8.encode(mark + (endsWithNul ? path : Escapes.printable(path))));
        out.write(endsWithNul ? 0 : '\n');
      }
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
    out.flush();
    if (System.out.checkError()) {
      throw new IOException("The output could not be written");
    }
  }

  static void message(String text) {
    System.err.println("nulpad: " + Escapes.printable(text));
  }
}
