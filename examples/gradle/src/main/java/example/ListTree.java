package example;

import dev.nulpad.NativeFiles;
import dev.nulpad.Tree;
import java.io.IOException;

/** Prints every entry below the directory in the first argument. */
public final class ListTree {
  public static void main(String[] arguments) throws IOException {
    Tree tree = NativeFiles.utf8().scan(arguments[0]);
    for (int i = 0; i < tree.size(); i++) {
      System.out.println(tree.path(i) + " " + tree.type(i) + " " + tree.fileSize(i));
    }
  }
}
