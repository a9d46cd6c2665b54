package dev.nulpad.safety.scenario;

import static dev.nulpad.safety.stage.Places.isWithin;
import static dev.nulpad.safety.stage.Places.parent;

import dev.nulpad.safety.scenario.Acl.Rule;
import dev.nulpad.safety.scenario.Acl.Tag;
import dev.nulpad.safety.scenario.Call.Item;
import dev.nulpad.safety.scenario.Call.ItemKind;
import dev.nulpad.safety.scenario.Call.Method;
import dev.nulpad.safety.scenario.Call.Option;
import dev.nulpad.safety.scenario.Entry.Kind;
import dev.nulpad.safety.stage.Stage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/** Makes the scenario of a seed. Names are few and arguments related, so that they often alias. */
public final class Generator {
  private static final List<String> NAMES = List.of("a", "b", "c");

  private final SplittableRandom random;
  private final User user;

  /** The percentage of entries with odd permissions. Where it is high, most calls fail early. */
  private final int oddness;

  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private final List<String> directories = new ArrayList<>(Stage.TOPS);

  /** What each symlink and bind mount was aimed at. */
  private final Map<String, String> aliases = new LinkedHashMap<>();

  /** Pairs of a directory and another with the same names in it. */
  private final List<List<String>> twins = new ArrayList<>();

  private Generator(long seed) {
    random = new SplittableRandom(seed);
    user = chance(60) ? User.ALICE : User.ROOT;
    oddness = oneOf(0, 10, 25, 60);
  }

  public static Scenario scenario(long seed) {
    Generator generator = new Generator(seed);
    generator.growTree();
    return new Scenario(generator.user, List.copyOf(generator.entries.values()), generator.call());
  }

  private void growTree() {
    add(Kind.DIRECTORY, Stage.NEAR + "/a", null);
    add(Kind.FILE, Stage.NEAR + "/a/" + pick(NAMES), null);
    for (int steps = 3 + random.nextInt(11); steps > 0; steps--) {
      String path = freshPath();
      int roll = random.nextInt(100);
      if (roll < 32) {
        add(random.nextInt(300) == 0 ? Kind.CROWDED_DIRECTORY : Kind.DIRECTORY, path, null);
      } else if (roll < 64) {
        add(chance(4) ? Kind.PADDED_FILE : Kind.FILE, path, null);
      } else if (roll < 92) {
        addSymlink(path, oneOf(anyPath(), anyPath(), anyPath(), parent(path), freshPath()));
      } else {
        addHardLink(path, anyPath(entry -> entry.kind().isFile() || entry.kind() == Kind.SYMLINK));
      }
    }
    if (chance(40)) {
      addTwin(anyDirectory(), freshPath());
    }
    if (chance(10)) {
      String point = freshPath();
      String bound = anyDirectory();
      if (add(Kind.BIND_MOUNT, point, bound)) {
        aliases.put(point, bound);
      }
    }
  }

  /** Repeats a directory's names elsewhere, as a sandbox of links or an older copy does. */
  private void addTwin(String original, String twin) {
    List<Entry> below =
        entries.values().stream().filter(e -> isWithin(parent(e.path()), original)).toList();
    if (!add(Kind.DIRECTORY, twin, null)) {
      return;
    }
    twins.add(List.of(original, twin));
    int linked = oneOf(0, 50, 100);
    for (Entry entry : below) {
      String path = twin + entry.path().substring(original.length());
      if (entry.kind().isDirectory() && chance(75)) {
        add(Kind.DIRECTORY, path, null);
      } else if (chance(linked)) {
        addSymlink(path, chance(85) ? entry.path() : pick(below).path());
      } else if (entry.kind().isFile() && chance(25)) {
        addHardLink(path, entry.path());
      } else {
        add(chance(85) ? Kind.FILE : Kind.DIRECTORY, path, null);
      }
    }
  }

  private void addSymlink(String path, String aim) {
    if (add(Kind.SYMLINK, path, spell(aim, parent(path)))) {
      aliases.put(path, aliases.getOrDefault(aim, aim));
    }
  }

  private void addHardLink(String path, String existing) {
    if (isWithin(path, Stage.NEAR) == isWithin(existing, Stage.NEAR)) {
      add(Kind.HARD_LINK, path, existing);
    }
  }

  private boolean add(Kind kind, String path, String target) {
    if (entries.containsKey(path) || !directories.contains(parent(path))) {
      return false;
    }
    boolean isOwnInode = kind.isFile() || kind.isDirectory();
    Permissions permissions = isOwnInode && chance(oddness) ? odd(kind) : kind.usual(user);
    entries.put(path, new Entry(kind, path, target, permissions, isOwnInode && chance(15)));
    if (kind.isDirectory()) {
      directories.add(path);
    }
    return true;
  }

  private Permissions odd(Kind kind) {
    int mode =
        kind.isFile()
            ? oneOf(0644, 0600, 0640, 0660, 0444, 0400, 0200, 0666, 0604, 0755, 04755, 02755)
            : oneOf(
                0755, 0700, 0750, 0770, 0555, 0555, 0500, 0311, 0644, 0, 0777, 01777, 02775, 02777);
    int uid = chance(65) ? user.id : oneOf(User.ROOT, User.ALICE, User.BOB).id;
    int gid = chance(50) ? uid : oneOf(User.STAFF, User.STAFF, User.CAROL.id);
    Acl defaultAcl = kind.isDirectory() && chance(25) ? acl() : Acl.NONE;
    return new Permissions(mode, uid, gid, chance(25) ? acl() : Acl.NONE, defaultAcl);
  }

  private Acl acl() {
    Rule owner = new Rule(Tag.OWNER, 7);
    Rule group = new Rule(Tag.OWNING_GROUP, oneOf(0, 5, 7));
    Rule mask = new Rule(Tag.MASK, oneOf(5, 7));
    Rule other = new Rule(Tag.OTHER, oneOf(0, 5));
    int bits = oneOf(0, 5, 7, 7);
    return new Acl(
        chance(70)
            ? List.of(owner, new Rule(Tag.USER, User.CAROL.id, bits), group, mask, other)
            : List.of(owner, group, new Rule(Tag.GROUP, User.STAFF, bits), mask, other));
  }

  private Call call() {
    int roll = random.nextInt(100);
    Method method =
        roll < 26
            ? Method.COPY_TREE
            : roll < 50
                ? Method.MOVE
                : roll < 68
                    ? Method.SYNC_TREE
                    : roll < 80
                        ? Method.COPY_FILE
                        : roll < 86
                            ? Method.WRITE_ATOMICALLY
                            : roll < 94
                                ? oneOf(Method.DELETE_TREE, Method.DELETE_TREES_BELOW)
                                : oneOf(
                                    Method.COPY,
                                    Method.COPY,
                                    Method.RENAME,
                                    Method.RENAME_NO_REPLACE);
    String crowded =
        entries.values().stream()
            .filter(entry -> entry.kind() == Kind.CROWDED_DIRECTORY)
            .map(Entry::path)
            .findFirst()
            .orElse(null);
    String directory = crowded != null ? crowded : anyDirectory();
    String from = null;
    String to;
    List<Item> layout = List.of();
    switch (method) {
      case SYNC_TREE -> {
        to = chance(75) ? directory : oneOf(anyPath(), freshPath(), freshPath() + "/a");
        layout = layout(to);
      }
      case DELETE_TREE, DELETE_TREES_BELOW -> to = chance(70) ? directory : anyPath();
      case WRITE_ATOMICALLY ->
          to = chance(85) ? anyPath(e -> !e.kind().isDirectory()) : freshPath();
      default -> {
        boolean takesTrees = method == Method.COPY_TREE || method == Method.MOVE;
        from = chance(takesTrees ? 50 : 0) ? directory : anyPath();
        to = relatedTo(from);
        if (!twins.isEmpty() && chance(method == Method.COPY_TREE ? 70 : 10)) {
          int first = chance(65) ? 1 : 0;
          from = twins.get(0).get(first);
          to = twins.get(0).get(1 - first);
        }
      }
    }
    Set<Option> options = options(method);
    if (crowded != null && chance(40)) {
      options.add(Option.THROWING_PROGRESS);
    }
    String glob =
        method == Method.COPY_TREE && chance(15) ? oneOf("**/a", "*", "b/**", "*/*", "**") : null;
    return new Call(
        method,
        from == null ? null : argument(from),
        argument(to),
        options,
        glob,
        layout,
        oneOf(0, 1, 2, 8));
  }

  private Set<Option> options(Method method) {
    Set<Option> options = EnumSet.noneOf(Option.class);
    if (method == Method.COPY_FILE || method == Method.COPY_TREE || method == Method.MOVE) {
      addMaybe(options, Option.REPLACE_EXISTING, 80);
      addMaybe(options, Option.COPY_ATTRIBUTES, 45);
      addMaybe(options, Option.NOFOLLOW_LINKS, 45);
      addMaybe(options, Option.ATOMIC_MOVE, method == Method.MOVE ? 6 : 0);
    }
    return options;
  }

  private void addMaybe(Set<Option> options, Option option, int percent) {
    if (chance(percent)) {
      options.add(option);
    }
  }

  private List<Item> layout(String root) {
    List<Item> items = new ArrayList<>();
    for (int count = random.nextInt(5); count > 0; count--) {
      String path = pick(NAMES) + (chance(35) ? "/" + pick(NAMES) : "");
      ItemKind kind = chance(35) ? ItemKind.copy : oneOf(ItemKind.values());
      String source =
          chance(20)
              ? anyPath(entry -> isWithin(entry.path(), root))
              : anyPath(entry -> !entry.kind().isDirectory() && !isWithin(entry.path(), root));
      boolean takesArgument = kind != ItemKind.emptyFile && kind != ItemKind.directory;
      if (items.stream().noneMatch(i -> isWithin(i.path(), path) || isWithin(path, i.path()))) {
        items.add(new Item(kind, path, takesArgument ? spell(source, Stage.NEAR) : null));
      }
    }
    return items;
  }

  /** A destination: often the source itself, something in or above it, or what it leads to. */
  private String relatedTo(String source) {
    String aim = aliases.getOrDefault(source, source);
    String elsewhere = isWithin(source, Stage.NEAR) ? Stage.FAR : Stage.NEAR;
    return switch (random.nextInt(12)) {
      case 0 -> source;
      case 1 -> aim.equals(source) ? anyPath() : aim;
      case 2 -> anyPath(entry -> isWithin(source, entry.path()) || isWithin(aim, entry.path()));
      case 3 -> aim + "/" + pick(NAMES);
      case 4 ->
          anyPath(
              e -> e.target() != null && source.equals(aliases.getOrDefault(e.path(), e.target())));
      case 5, 6 -> freshPath();
      case 7, 8 -> anyPath(entry -> isWithin(entry.path(), elsewhere)) + oneOf("", "/d");
      case 9 -> elsewhere + "/d";
      default -> anyPath();
    };
  }

  private String argument(String path) {
    String suffix = directories.contains(aliases.getOrDefault(path, path)) ? "/." : "/";
    return spell(path, Stage.NEAR) + (chance(88) ? "" : oneOf("/", "/", "//", suffix));
  }

  /** One of the many ways to name {@code path} from the directory {@code base}. */
  private String spell(String path, String base) {
    List<String> ways =
        aliases.keySet().stream()
            .filter(alias -> isWithin(parent(path), aliases.get(alias)))
            .toList();
    List<String> children =
        directories.stream()
            .filter(d -> isWithin(path, parent(d)) && !Stage.TOPS.contains(d))
            .toList();
    String start = path;
    String rest = "";
    if (!ways.isEmpty() && chance(40)) {
      start = pick(ways);
      rest = path.substring(aliases.get(start).length());
    } else if (!children.isEmpty() && chance(15)) {
      String detour = pick(children);
      List<String> links =
          aliases.keySet().stream().filter(a -> aliases.get(a).equals(detour)).toList();
      start = links.isEmpty() ? detour : pick(links);
      rest = "/.." + path.substring(parent(detour).length());
    }
    if (chance(35)) {
      return start + rest;
    }
    String relative = Path.of(base).relativize(Path.of(start)).toString();
    return (relative.isEmpty() ? "." : oneOf("", "", "./") + relative) + rest;
  }

  private String freshPath() {
    return (chance(15) ? Stage.FAR : pick(directories)) + "/" + pick(NAMES);
  }

  private String anyDirectory() {
    return chance(3) ? pick(Stage.TOPS) : anyPath(entry -> entry.kind().isDirectory());
  }

  private String anyPath() {
    return pick(List.copyOf(entries.keySet()));
  }

  /** Any path at all if none is {@code wanted}. */
  private String anyPath(Predicate<Entry> wanted) {
    List<Entry> found = entries.values().stream().filter(wanted).toList();
    return found.isEmpty() ? anyPath() : pick(found).path();
  }

  private boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @SafeVarargs
  private <T> T oneOf(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
