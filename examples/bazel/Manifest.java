import dev.nulpad.NativeFiles;
import dev.nulpad.StatBatch;
import java.io.IOException;
import java.util.List;

/** Prints each input file with its size. */
public final class Manifest {
  public static void main(String[] inputs) throws IOException {
    StatBatch batch = NativeFiles.utf8().statAll(List.of(inputs));
    for (int i = 0; i < batch.size(); i++) {
      System.out.println(inputs[i] + " " + batch.fileSize(i));
    }
  }
}
