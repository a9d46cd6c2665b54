package dev.nulpad.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A Watchman server of the benchmark's own, and one connection to it that stays open. */
final class Watchman {
  private static final Pattern CLOCK = Pattern.compile("\"clock\": ?\"([^\"]+)\"");

  private final Process server;
  private final String root;
  private SocketChannel socket;
  private BufferedReader replies;
  private String clock = "c:0:0";

  /** Returns once the tree has been crawled. */
  Watchman(Path root) throws IOException, InterruptedException {
    this.root = '"' + root.toString().replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    Path home = Files.createTempDirectory(Fixture.home(), "watchman");
    server =
        new ProcessBuilder(
                "watchman",
                "--foreground",
                "--no-save-state",
                "--sockname=" + home.resolve("socket"),
                "--statefile=" + home.resolve("state"),
                "--pidfile=" + home.resolve("pid"),
                "--logfile=" + home.resolve("log"))
            .start();
    while (socket == null) {
      try {
        socket = SocketChannel.open(UnixDomainSocketAddress.of(home.resolve("socket")));
      } catch (IOException notYet) {
        if (!server.isAlive()) {
          throw notYet;
        }
        Thread.sleep(10);
      }
    }
    replies = new BufferedReader(Channels.newReader(socket, StandardCharsets.UTF_8));
    ask("[\"watch\", " + this.root + "]");
    changedSources();
  }

  /** How many changed since the last call. Like a tracker, the query waits for earlier writes. */
  int changedSources() throws IOException {
    String reply =
        ask("[\"query\", " + root + ", {\"since\": \"" + clock + "\", \"fields\": [\"name\"]}]");
    Matcher found = CLOCK.matcher(reply);
    if (!found.find()) {
      throw new IOException(reply);
    }
    clock = found.group(1);
    return reply.split("\\.java\"", -1).length - 1;
  }

  private String ask(String request) throws IOException {
    socket.write(StandardCharsets.UTF_8.encode(request + "\n"));
    return replies.readLine();
  }

  void stop() throws IOException, InterruptedException {
    socket.close();
    server.destroyForcibly().waitFor();
  }
}
