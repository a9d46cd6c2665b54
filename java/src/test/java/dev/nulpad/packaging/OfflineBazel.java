package dev.nulpad.packaging;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lets Bazel 9 run a genrule without its central registry. Its built-in module depends on a dozen
 * others. The genrule needs the platforms, which Bazel's archive has, so the rest can be nearly
 * empty.
 */
final class OfflineBazel {
  private static final Pattern DEPENDENCY =
      Pattern.compile("bazel_dep\\(name = \"([^\"]+)\", version = \"([^\"]+)\"");

  private OfflineBazel() {}

  /** Writes the modules in {@code home}, and returns the options that make a build use them. */
  static List<String> options(Path unpackedBazel, Path home) throws IOException {
    Path registry = home.resolve("registry");
    write(registry.resolve("bazel_registry.json"), "{\"module_base_path\": \"..\"}");
    String builtIn = Files.readString(unpackedBazel.resolve("embedded_tools/MODULE.bazel"));
    for (Matcher dependency = DEPENDENCY.matcher(builtIn); dependency.find(); ) {
      String name = dependency.group(1);
      String version = dependency.group(2);
      String module = "module(name = \"" + name + "\", version = \"" + version + "\")\n";
      Path entry = registry.resolve("modules").resolve(name).resolve(version);
      write(home.resolve(name + "/MODULE.bazel"), module);
      write(entry.resolve("MODULE.bazel"), module);
      write(entry.resolve("source.json"), "{\"type\": \"local_path\", \"path\": \"" + name + "\"}");
      write(entry.resolveSibling("metadata.json"), "{}");
    }
    writePlatforms(unpackedBazel.resolve("platforms"), home.resolve("platforms"));
    // Bazel loads the package of its test tools to look for toolchains.
    write(home.resolve("rules_shell/shell/BUILD"), "");
    write(
        home.resolve("rules_shell/shell/sh_binary.bzl"),
        "def sh_binary(name, **ignored):\n    native.filegroup(name = name)\n");
    return List.of(
        "--registry=file://" + registry,
        "--downloader_config=" + write(home.resolve("downloads"), "block *\n"),
        "--repository_disable_download",
        "--lockfile_mode=off",
        "--incompatible_autoload_externally=");
  }

  private static void writePlatforms(Path from, Path to) throws IOException {
    for (String directory : List.of("cpu", "os")) {
      write(to.resolve(directory + "/BUILD"), Files.readString(from.resolve(directory + "/BUILD")));
    }
    write(to.resolve("BUILD"), Files.readString(from.resolve("BUILD")));
    String cpu = System.getProperty("os.arch").replace("amd64", "x86_64");
    write(
        to.resolve("host/constraints.bzl"),
        "HOST_CONSTRAINTS = [\"@platforms//cpu:" + cpu + "\", \"@platforms//os:linux\"]\n");
    write(
        to.resolve("host/BUILD"),
        """
        load(":constraints.bzl", "HOST_CONSTRAINTS")

        platform(
            name = "host",
            constraint_values = HOST_CONSTRAINTS,
            visibility = ["//visibility:public"],
        )
        """);
  }

  private static Path write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }
}
