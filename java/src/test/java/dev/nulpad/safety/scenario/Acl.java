package dev.nulpad.safety.scenario;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.nulpad.support.Probe;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A POSIX ACL, with its rules in the kernel's order. */
public record Acl(List<Rule> rules) {
  public static final String ACCESS = "system.posix_acl_access";
  public static final String DEFAULT = "system.posix_acl_default";
  public static final Acl NONE = new Acl(List.of());

  private static final int VERSION = 2;

  /** The kernel's number for a tag is 1 shifted by its position. */
  public enum Tag {
    OWNER,
    USER,
    OWNING_GROUP,
    GROUP,
    MASK,
    OTHER
  }

  /** Only {@code USER} and {@code GROUP} have an id. */
  record Rule(Tag tag, int id, int bits) {
    Rule(Tag tag, int bits) {
      this(tag, -1, bits);
    }

    @Override
    public String toString() {
      return "uuggmo".charAt(tag.ordinal()) + ":" + (id < 0 ? "" : id) + ":" + letters(bits);
    }
  }

  public static String letters(int bits) {
    return List.of("---", "--x", "-w-", "-wx", "r--", "r-x", "rw-", "rwx").get(bits);
  }

  public static Acl read(String path, String attribute) {
    byte[] value = Probe.getxattr(path, attribute);
    if (value == null) {
      return NONE;
    }
    List<Rule> rules = new ArrayList<>();
    ByteBuffer in = ByteBuffer.wrap(value).order(LITTLE_ENDIAN).position(Integer.BYTES);
    while (in.hasRemaining()) {
      Tag tag = Tag.values()[Integer.numberOfTrailingZeros(in.getShort())];
      int bits = in.getShort();
      rules.add(new Rule(tag, in.getInt(), bits));
    }
    return new Acl(rules);
  }

  public byte[] encoded() {
    ByteBuffer out = ByteBuffer.allocate(4 + 8 * rules.size()).order(LITTLE_ENDIAN).putInt(VERSION);
    for (Rule rule : rules) {
      out.putShort((short) (1 << rule.tag.ordinal())).putShort((short) rule.bits).putInt(rule.id);
    }
    return out.array();
  }

  public boolean isEmpty() {
    return rules.isEmpty();
  }

  /** The rwx bits that a file with this ACL gives a user, by the algorithm of acl(5). */
  public int rights(User user, int uid, int gid, int mode) {
    int mask = mode >> 3 & 7;
    if (user.id == uid) {
      return mode >> 6 & 7;
    } else if (isEmpty() || mask == 0) {
      // Linux does not look at an ACL whose mask is empty.
      return user.isIn(gid) ? mask : mode & 7;
    }
    boolean isMember = false;
    int bits = 0;
    for (Rule rule : rules) {
      if (rule.tag == Tag.USER && rule.id == user.id) {
        return rule.bits & mask;
      } else if (rule.tag == Tag.OWNING_GROUP && user.isIn(gid)
          || rule.tag == Tag.GROUP && user.isIn(rule.id)) {
        isMember = true;
        bits |= rule.bits;
      }
    }
    return isMember ? bits & mask : mode & 7;
  }

  /** The rules that chmod leaves alone. */
  public List<Rule> groupClass() {
    return rules.stream().filter(rule -> rule.id >= 0 || rule.tag == Tag.OWNING_GROUP).toList();
  }

  /** The mode that a default ACL leaves to a new entry. */
  public int mode() {
    int mode = 0;
    for (Rule rule : rules) {
      switch (rule.tag) {
        case OWNER -> mode |= rule.bits << 6;
        case MASK -> mode |= rule.bits << 3;
        case OTHER -> mode |= rule.bits;
        default -> {}
      }
    }
    return mode;
  }

  @Override
  public String toString() {
    return rules.stream().map(Rule::toString).collect(Collectors.joining(","));
  }
}
