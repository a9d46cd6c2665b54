package dev.nulpad.cli;

import dev.nulpad.Glob;
import dev.nulpad.NativeFiles;
import dev.nulpad.internal.base.Escapes;
import dev.nulpad.internal.text.Codec;
import dev.nulpad.internal.text.Refusal;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;

/** Lists the files that patterns select. */
final class GlobCommand {
  private GlobCommand() {}

  private static byte[] bytes(String path) {
    try {
      return Codec.UTF_8.encode(path);
    } catch (Refusal refusal) {
      throw refusal.asInvalidPath();
    }
  }

  static void print(String root, Glob glob, boolean gitignore, boolean endsWithNul)
      throws IOException {
    PrintStream out =
        new PrintStream(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8);
    for (String path : NativeFiles.utf8().glob(root, glob, gitignore)) {
      if (endsWithNul) {
        out.write(bytes(path));
        out.write(0);
      } else {
        out.print(Escapes.printable(path) + "\n");
      }
    }
    out.flush();
    if (System.out.checkError()) {
      throw new IOException("The output could not be written");
    }
  }
}
