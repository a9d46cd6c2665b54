package dev.nulpad.safety;

import static dev.nulpad.safety.stage.Places.isWithin;

import dev.nulpad.safety.examiners.Examiner;
import dev.nulpad.safety.scenario.Acl;
import dev.nulpad.safety.scenario.Call;
import dev.nulpad.safety.scenario.Call.Item;
import dev.nulpad.safety.scenario.Call.Option;
import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.safety.scenario.Entry.Kind;
import dev.nulpad.safety.scenario.Permissions;
import dev.nulpad.safety.scenario.Scenario;
import dev.nulpad.safety.scenario.User;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Makes a failing scenario smaller, step by step, while it fails in the same way. */
final class Shrinker {
  private Shrinker() {}

  static Scenario shrink(Examiner judge, Scenario failing, String kind) throws Exception {
    Scenario smallest = failing;
    for (boolean hasShrunk = true; hasShrunk; ) {
      hasShrunk = false;
      List<Scenario> candidates = simpler(smallest);
      for (int i = 0; i < candidates.size(); ) {
        if (judge.judge(candidates.get(i)).find(kind) == null) {
          i++;
        } else {
          smallest = candidates.get(i);
          candidates = simpler(smallest);
          hasShrunk = true;
        }
      }
    }
    return smallest;
  }

  private static List<Scenario> simpler(Scenario scenario) {
    List<Scenario> candidates = new ArrayList<>();
    User user = scenario.user();
    List<Entry> entries = scenario.entries();
    for (Entry entry : entries) {
      candidates.add(new Scenario(user, without(entries, entry), scenario.call()));
    }
    for (Call call : simpler(scenario.call(), entries)) {
      candidates.add(new Scenario(user, entries, call));
    }
    for (Entry entry : entries) {
      for (Entry plainer : simpler(entry, user)) {
        candidates.add(new Scenario(user, replaced(entries, entry, plainer), scenario.call()));
      }
    }
    candidates.removeIf(scenario::equals);
    return candidates;
  }

  /** Also leaves out what cannot be built without it. */
  private static List<Entry> without(List<Entry> entries, Entry dropped) {
    List<Entry> kept = new ArrayList<>();
    Set<String> gone = new HashSet<>();
    for (Entry entry : entries) {
      if (isWithin(entry.path(), dropped.path())
          || entry.kind() != Kind.SYMLINK && gone.contains(entry.target())) {
        gone.add(entry.path());
      } else {
        kept.add(entry);
      }
    }
    return kept;
  }

  private static List<Entry> simpler(Entry entry, User user) {
    Permissions now = entry.permissions();
    Permissions usual = entry.kind().usual(user);
    Kind kind =
        entry.kind().isFile()
            ? Kind.FILE
            : entry.kind().isDirectory() ? Kind.DIRECTORY : entry.kind();
    return List.of(
        entry.with(now.withAcls(Acl.NONE, now.defaultAcl())),
        entry.with(now.withAcls(now.acl(), Acl.NONE)),
        entry.with(now.withOwner(usual.uid(), now.gid())),
        entry.with(now.withOwner(now.uid(), usual.gid())),
        entry.with(now.withMode(usual.mode())),
        new Entry(entry.kind(), entry.path(), entry.target(), now, false),
        new Entry(kind, entry.path(), entry.target(), now, entry.hasXattr()));
  }

  private static List<Call> simpler(Call call, List<Entry> entries) {
    List<Call> calls = new ArrayList<>();
    calls.add(call.withOptions(call.options(), null, call.threads()));
    calls.add(call.withOptions(call.options(), call.glob(), 0));
    for (Option option : Option.values()) {
      Set<Option> fewer = new HashSet<>(call.options());
      fewer.remove(option);
      calls.add(call.withOptions(fewer, call.glob(), call.threads()));
    }
    for (Item item : call.layout()) {
      calls.add(call.withLayout(call.layout().stream().filter(other -> other != item).toList()));
      for (String source : simpler(item.argument(), entries)) {
        calls.add(
            call.withLayout(
                replaced(call.layout(), item, new Item(item.kind(), item.path(), source))));
      }
    }
    simpler(call.from(), entries).forEach(from -> calls.add(call.withPaths(from, call.to())));
    simpler(call.to(), entries).forEach(to -> calls.add(call.withPaths(call.from(), to)));
    return calls;
  }

  /** Shorter paths: this one with less decoration, and the plain names of the entries. */
  private static List<String> simpler(String path, List<Entry> entries) {
    if (path == null) {
      return List.of();
    }
    List<String> paths = new ArrayList<>();
    for (String decoration : List.of("/\\.?$", "^\\./", "^/near/", "[a-d]/\\.\\./")) {
      paths.add(path.replaceFirst(decoration, ""));
    }
    entries.forEach(entry -> paths.add(entry.path().replaceFirst("^/near/", "")));
    paths.removeIf(shorter -> shorter.isEmpty() || shorter.length() >= path.length());
    return paths;
  }

  private static <T> List<T> replaced(List<T> list, T old, T replacement) {
    return list.stream().map(element -> element == old ? replacement : element).toList();
  }
}
