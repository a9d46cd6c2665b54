package dev.nulpad.internal.pattern;

import java.util.ArrayList;
import java.util.List;

/** Whose rules a glob's patterns follow. The names are stored in serialised globs. */
public enum Dialect {
  ANT,
  MAVEN,
  GRADLE,
  BAZEL;

  // Those of Ant 1.10, which Gradle uses too.
  private static final String ANT_DIRECTORIES = "CVS SCCS .svn .git .hg .bzr";
  private static final String ANT_FILES =
      "*~ #*# .#* %*% ._* .cvsignore vssver.scc .gitattributes .gitignore .gitmodules .hgignore"
          + " .hgsub .hgsubstate .hgtags .bzrignore .DS_Store";

  // Those of plexus-utils 4.0.
  private static final String MAVEN_DIRECTORIES =
      "CVS RCS SCCS .svn .git .hg .bzr .arch-ids .metadata BitKeeper ChangeSet _darcs .darcsrepo";
  private static final String MAVEN_FILES =
      "*~ #*# .#* %*% ._* .cvsignore vssver.scc project.pj .MySCMServerInfo .DS_Store .gitignore"
          + " -darcs-backup* .darcs-temp-mail";

  /** As Ant's patterns. */
  List<String> defaultExcludes() {
    List<String> patterns = new ArrayList<>();
    for (String name : (this == MAVEN ? MAVEN_DIRECTORIES : ANT_DIRECTORIES).split(" ")) {
      patterns.add("**/" + name + "/**");
    }
    for (String name : (this == MAVEN ? MAVEN_FILES : ANT_FILES).split(" ")) {
      patterns.add("**/" + name);
    }
    return patterns;
  }
}
