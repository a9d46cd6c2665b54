/* A FUSE mirror of a directory, with the habits of real network and user-space file systems.
 *
 *   quirkfs BACKING MOUNT_POINT [QUIRK...]
 *
 *   same-inode  every file reports one inode number
 *   path-inode  every name has an inode number of its own, also hard links
 *   ignore-case names are stored in lower case, and found in any. With path-inode, each spelling
 *               has an inode number of its own, as on exFAT through FUSE
 *   seconds     times have no fraction
 *   stale       attributes are cached for an hour
 *   no-chmod    chmod and chown give ENOSYS
 *   no-extras   no extended attributes, holes or rename flags
 *   posix       unlink refuses a directory with EPERM, and rmdir a full one with EEXIST
 *   slow        every request waits 1 ms, and many are served at once
 */
#define _GNU_SOURCE
#define FUSE_USE_VERSION 312
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fuse.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static char **quirks;
static int is_slow, has_same_inode, ignores_case;

static int has(const char *quirk) {
  for (char **next = quirks; *next != NULL; next++) {
    if (strcmp(*next, quirk) == 0) return 1;
  }
  return 0;
}

/* A path from the backing directory. Two results can be in use at once. */
static const char *named(const char *path) {
  static _Thread_local char folded[2][PATH_MAX];
  static _Thread_local int turn;
  if (path == NULL || path[1] == '\0') return ".";
  if (!ignores_case || strlen(path) > PATH_MAX) return path + 1;
  char *name = folded[turn ^= 1];
  for (int i = 0; (name[i] = tolower((unsigned char)path[i + 1])) != '\0';) i++;
  return name;
}

/* Begins a request, and gives its path. */
static const char *at(const char *path) {
  if (is_slow) usleep(1000);
  return named(path);
}

static long result(long status) { return status < 0 ? -errno : status; }

/* Gives a new file to whoever asked for it. */
static int made(int status, const char *path) {
  if (status < 0) return -errno;
  struct fuse_context *caller = fuse_get_context();
  return caller->uid == 0 ? 0 : result(lchown(named(path), caller->uid, caller->gid));
}

typedef struct fuse_file_info file;

static void *on_init(struct fuse_conn_info *connection, struct fuse_config *config) {
  connection->want |= connection->capable & FUSE_CAP_PARALLEL_DIROPS;
  connection->want &= ~(FUSE_CAP_READDIRPLUS | FUSE_CAP_HANDLE_KILLPRIV);
  /* A read-ahead or a full background queue would let a later request overtake a release. */
  connection->want &= ~FUSE_CAP_ASYNC_READ;
  connection->max_background = connection->congestion_threshold = 4096;
  config->use_ino = !has("path-inode");
  config->entry_timeout = ignores_case ? 0 : 3600;
  config->attr_timeout = has("stale") ? 3600 : 0;
  config->negative_timeout = 0;
  if (is_slow) config->attr_timeout = config->entry_timeout = 1;
  return NULL;
}

static int on_getattr(const char *path, struct stat *found, file *f) {
  const char *name = at(path);
  int status = result(f != NULL ? fstat(f->fh, found) : lstat(name, found));
  if (has_same_inode) found->st_ino = 256;
  if (has("seconds")) found->st_atim.tv_nsec = found->st_mtim.tv_nsec = found->st_ctim.tv_nsec = 0;
  return status;
}

static int on_readlink(const char *path, char *target, size_t size) {
  long length = result(readlink(at(path), target, size - 1));
  if (length >= 0) target[length] = '\0';
  return length < 0 ? length : 0;
}

static int on_readdir(const char *path, void *buffer, fuse_fill_dir_t fill, off_t offset, file *f,
                      enum fuse_readdir_flags flags) {
  DIR *directory = opendir(at(path));
  if (directory == NULL) return -errno;
  for (struct dirent *entry; (entry = readdir(directory)) != NULL;) {
    struct stat brief = {.st_ino = entry->d_ino, .st_mode = DTTOIF(entry->d_type)};
    fill(buffer, entry->d_name, &brief, 0, 0);
  }
  return result(closedir(directory));
}

static int on_mknod(const char *path, mode_t mode, dev_t device) {
  return made(mknod(at(path), mode, device), path);
}
static int on_mkdir(const char *path, mode_t mode) { return made(mkdir(at(path), mode), path); }
static int on_symlink(const char *target, const char *path) {
  return made(symlink(target, at(path)), path);
}
static int on_link(const char *from, const char *to) { return result(link(at(from), named(to))); }

static int on_unlink(const char *path) {
  int status = result(unlink(at(path)));
  return status == -EISDIR && has("posix") ? -EPERM : status;
}

static int on_rmdir(const char *path) {
  int status = result(rmdir(at(path)));
  return status == -ENOTEMPTY && has("posix") ? -EEXIST : status;
}

static int on_rename(const char *from, const char *to, unsigned flags) {
  if (flags != 0 && has("no-extras")) return -EINVAL;
  return result(renameat2(AT_FDCWD, at(from), AT_FDCWD, named(to), flags));
}

static int on_chmod(const char *path, mode_t mode, file *f) { return result(chmod(at(path), mode)); }
static int on_chown(const char *path, uid_t user, gid_t group, file *f) {
  return result(lchown(at(path), user, group));
}
static int on_truncate(const char *path, off_t size, file *f) {
  const char *name = at(path);
  return result(f != NULL ? ftruncate(f->fh, size) : truncate(name, size));
}
static int on_utimens(const char *path, const struct timespec times[2], file *f) {
  return result(utimensat(AT_FDCWD, at(path), times, AT_SYMLINK_NOFOLLOW));
}

static int on_open(const char *path, file *f) {
  return (f->fh = open(at(path), f->flags)) == (uint64_t)-1 ? -errno : 0;
}
static int on_create(const char *path, mode_t mode, file *f) {
  return made(f->fh = open(at(path), f->flags, mode), path);
}
static int on_read(const char *path, char *bytes, size_t size, off_t offset, file *f) {
  at(path);
  return result(pread(f->fh, bytes, size, offset));
}
static int on_write(const char *path, const char *bytes, size_t size, off_t offset, file *f) {
  at(path);
  return result(pwrite(f->fh, bytes, size, offset));
}
static int on_release(const char *path, file *f) { return result(close(f->fh)); }
static int on_fallocate(const char *path, int mode, off_t offset, off_t length, file *f) {
  return result(fallocate(f->fh, mode, offset, length));
}
static off_t on_lseek(const char *path, off_t offset, int whence, file *f) {
  return result(lseek(f->fh, offset, whence));
}

static int on_setxattr(const char *path, const char *name, const char *value, size_t size, int how) {
  return result(lsetxattr(at(path), name, value, size, how));
}
static int on_getxattr(const char *path, const char *name, char *value, size_t size) {
  return result(lgetxattr(at(path), name, value, size));
}
static int on_listxattr(const char *path, char *names, size_t size) {
  return result(llistxattr(at(path), names, size));
}
static int on_removexattr(const char *path, const char *name) {
  return result(lremovexattr(at(path), name));
}

#define ON(name) .name = on_##name

int main(int count, char **arguments) {
  if (count < 3 || chdir(arguments[1]) != 0) return 2;
  quirks = arguments + 3;
  is_slow = has("slow");
  has_same_inode = has("same-inode");
  ignores_case = has("ignore-case");
  umask(0);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  struct fuse_operations operations = {
      ON(init),     ON(getattr),  ON(readlink),  ON(readdir),    ON(mknod),   ON(mkdir),
      ON(symlink),  ON(link),     ON(unlink),    ON(rmdir),      ON(rename),  ON(chmod),
      ON(chown),    ON(truncate), ON(utimens),   ON(open),       ON(create),  ON(read),
      ON(write),    ON(release),  ON(fallocate), ON(lseek),      ON(setxattr), ON(getxattr),
      ON(listxattr), ON(removexattr)};
  if (has("no-chmod")) operations.chmod = NULL, operations.chown = NULL;
  if (has("no-extras")) {
    operations.fallocate = NULL, operations.lseek = NULL;
    operations.setxattr = NULL, operations.getxattr = NULL;
    operations.listxattr = NULL, operations.removexattr = NULL;
  }
  /* Not through fuse_main, which would leave the backing directory. */
  char *options[] = {arguments[0], "-o", "allow_other,default_permissions"};
  struct fuse_args parsed = FUSE_ARGS_INIT(3, options);
  struct fuse *server = fuse_new(&parsed, &operations, sizeof operations, NULL);
  if (server == NULL || fuse_mount(server, arguments[2]) != 0) return 1;
  puts("mounted");
  fflush(stdout);
  /* close does not wait for its release, and until then libfuse keeps a deleted file under a hidden
   * name. One thread serves requests in order, so that no later call can see that name. */
  if (!is_slow) return fuse_loop(server) != 0;
  struct fuse_loop_config *loop = fuse_loop_cfg_create();
  fuse_loop_cfg_set_max_threads(loop, 128);
  return fuse_loop_mt(server, loop) != 0;
}
