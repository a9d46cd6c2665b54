package dev.nulpad.safety.stage;

import dev.nulpad.safety.scenario.Call;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;

/** What is tested: a back end, or a faulty stand-in for one. */
public interface Subject {
  String OK = "OK";

  /** The progress callback's exception came out. */
  String STOPPED = "STOPPED";

  /** Returns {@link #OK}, {@link #STOPPED}, an errno's name, or an unchecked exception's text. */
  String perform(Call call);

  /** A class loader has one back end, so each gets its own copy of nulpad and {@link Library}. */
  static Subject load(String backend) throws IOException, ReflectiveOperationException {
    String library = Library.class.getName();
    URL[] jars = {
      Path.of(System.getProperty("test.jar")).toUri().toURL(),
      Subject.class.getProtectionDomain().getCodeSource().getLocation()
    };
    ClassLoader allButNulpad =
        new ClassLoader(Subject.class.getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.startsWith(library)
                || name.startsWith("dev.nulpad.") && !name.startsWith("dev.nulpad.safety.")) {
              throw new ClassNotFoundException(name);
            }
            return super.loadClass(name, resolve);
          }
        };
    Class<?> loaded = new URLClassLoader(jars, allButNulpad).loadClass(library);
    return (Subject) loaded.getConstructor(String.class).newInstance(backend);
  }
}
