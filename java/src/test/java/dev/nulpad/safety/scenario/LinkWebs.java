package dev.nulpad.safety.scenario;

import dev.nulpad.safety.scenario.Call.Item;
import dev.nulpad.safety.scenario.Call.ItemKind;
import dev.nulpad.safety.scenario.Entry.Kind;
import dev.nulpad.safety.stage.Places;
import dev.nulpad.safety.stage.Stage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Makes syncs and merges whose links lead into the very directory that is written: by absolute and
 * relative targets, directly and through other links.
 */
public final class LinkWebs {
  private static final String ROOT = Stage.NEAR + "/o";
  private static final String SOURCE = Stage.NEAR + "/s";
  private static final List<String> OUTER_LINKS = List.of(Stage.NEAR + "/x", Stage.FAR + "/y");
  private static final List<String> NAMES = List.of("a", "b", "c");

  private final SplittableRandom random;
  private final List<Entry> entries = new ArrayList<>();

  private LinkWebs(long seed) {
    random = new SplittableRandom(seed);
  }

  public static Scenario scenario(long seed) {
    LinkWebs web = new LinkWebs(seed);
    web.grow(ROOT, 15);
    web.add(Kind.FILE, Stage.NEAR + "/f", null);
    OUTER_LINKS.forEach(link -> web.add(Kind.SYMLINK, link, web.spell(web.inRoot(), link)));
    Call call = web.random.nextInt(3) == 0 ? web.merge() : web.sync();
    return new Scenario(User.ROOT, web.entries, call);
  }

  private void grow(String directory, int percentOfLinks) {
    add(Kind.DIRECTORY, directory, null);
    for (String name : NAMES) {
      String path = directory + "/" + name;
      int roll = random.nextInt(100);
      if (roll < percentOfLinks) {
        add(Kind.SYMLINK, path, target(path));
      } else if (roll >= 85 && directory.length() == ROOT.length()) {
        grow(path, percentOfLinks);
      } else if (roll < 70) {
        add(Kind.FILE, path, null);
      }
    }
  }

  private Call merge() {
    grow(SOURCE, 50);
    return new Call(
        Call.Method.COPY_TREE, "s", "o", Set.of(Call.Option.REPLACE_EXISTING), null, List.of(), 1);
  }

  private Call sync() {
    List<Item> items = new ArrayList<>();
    for (String name : NAMES) {
      String path = random.nextInt(4) == 0 ? name + "/" + pick(NAMES) : name;
      switch (random.nextInt(8)) {
        case 0, 1, 2 -> items.add(new Item(ItemKind.symlink, path, target(ROOT + "/" + path)));
        case 3 -> items.add(new Item(ItemKind.hardLink, path, OUTER_LINKS.get(0)));
        case 4 -> items.add(new Item(ItemKind.copy, path, "f"));
        case 5 -> items.add(new Item(ItemKind.emptyFile, path, null));
        default -> {}
      }
    }
    return new Call(Call.Method.SYNC_TREE, null, "o", Set.of(), null, items, 1);
  }

  private String target(String link) {
    int roll = random.nextInt(10);
    return spell(roll == 0 ? Stage.NEAR + "/f" : roll < 3 ? pick(OUTER_LINKS) : inRoot(), link);
  }

  private String inRoot() {
    return ROOT + "/" + pick(NAMES) + (random.nextInt(6) == 0 ? "/" + pick(NAMES) : "");
  }

  private String spell(String aim, String link) {
    String relative = Path.of(Places.parent(link)).relativize(Path.of(aim)).toString();
    return random.nextBoolean() ? aim : relative.isEmpty() ? "." : relative;
  }

  private void add(Kind kind, String path, String target) {
    entries.add(new Entry(kind, path, target, kind.usual(User.ROOT), false));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
