package dev.nulpad.safety.scenario;

import java.util.ArrayList;
import java.util.List;

/** All that decides who may use a file or a directory. */
public record Permissions(int mode, int uid, int gid, Acl acl, Acl defaultAcl) {
  public static final int SET_UID = 04000;
  public static final int SET_GID = 02000;

  public static Permissions plain(int mode, User owner) {
    return new Permissions(mode, owner.id, owner.id, Acl.NONE, Acl.NONE);
  }

  public int rights(User user) {
    return acl.rights(user, uid, gid, mode);
  }

  public Permissions withMode(int mode) {
    return new Permissions(mode, uid, gid, acl, defaultAcl);
  }

  public Permissions withOwner(int uid, int gid) {
    return new Permissions(mode, uid, gid, acl, defaultAcl);
  }

  public Permissions withAcls(Acl acl, Acl defaultAcl) {
    return new Permissions(mode, uid, gid, acl, defaultAcl);
  }

  /** The shell commands that turn {@code usual} into these. */
  List<String> commands(String path, Permissions usual) {
    List<String> commands = new ArrayList<>();
    if (uid != usual.uid || gid != usual.gid) {
      commands.add("chown " + uid + ":" + gid + " " + path);
    }
    if (!acl.isEmpty()) {
      commands.add("setfacl --set " + acl + " " + path);
    }
    if (!defaultAcl.isEmpty()) {
      commands.add("setfacl -d --set " + defaultAcl + " " + path);
    }
    if (mode != usual.mode || !acl.isEmpty()) {
      commands.add("chmod " + Integer.toOctalString(mode) + " " + path);
    }
    return commands;
  }

  @Override
  public String toString() {
    return Integer.toOctalString(mode)
        + (" " + uid + ":" + gid)
        + (acl.isEmpty() ? "" : " acl " + acl)
        + (defaultAcl.isEmpty() ? "" : " default " + defaultAcl);
  }
}
