/* Real C functions for addresses, and ways to confine one thread. See Probe.java. */
#define _GNU_SOURCE
#include <errno.h>
#include <jni.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <unistd.h>

#define PROBE(type, name, ...) \
  JNIEXPORT type JNICALL Java_dev_nulpad_support_Probe_##name(JNIEnv *env, jclass class, ##__VA_ARGS__)

/* Leaked, which a test can afford. */
#define TEXT(string) (*env)->GetStringUTFChars(env, string, NULL)

PROBE(jlong, strlen, jlong address) { return strlen((const char *)address); }

PROBE(jint, access, jlong address) { return access((const char *)address, F_OK); }

PROBE(jbyteArray, peek, jlong address, jint length) {
  jbyteArray bytes = (*env)->NewByteArray(env, length);
  (*env)->SetByteArrayRegion(env, bytes, 0, length, (const jbyte *)address);
  return bytes;
}

PROBE(jstring, join, jlong argv) {
  char *text;
  size_t length;
  FILE *stream = open_memstream(&text, &length);
  for (char **next = (char **)argv; *next != NULL; next++) {
    fprintf(stream, "%s;", *next);
  }
  fclose(stream);
  jstring joined = (*env)->NewStringUTF(env, text);
  free(text);
  return joined;
}

PROBE(jint, uid) { return syscall(SYS_geteuid); }

/* The raw calls change this thread alone. The C library's would change every thread. */
PROBE(jint, becomeUser, jint id) {
  int failed = syscall(SYS_setgroups, 0, NULL) || syscall(SYS_setresgid, id, id, id) ||
               syscall(SYS_setresuid, id, id, id);
  return failed ? errno : 0;
}

PROBE(jint, becomeMember, jint id, jint group) {
  gid_t groups[] = {group};
  int failed = syscall(SYS_setgroups, 1, groups) || syscall(SYS_setresgid, id, id, id) ||
               syscall(SYS_setresuid, id, id, id);
  return failed ? errno : 0;
}

PROBE(jint, chroot, jstring directory) {
  return unshare(CLONE_FS) || chroot(TEXT(directory)) || chdir("/") ? errno : 0;
}

PROBE(jint, chdir, jstring directory) {
  return unshare(CLONE_FS) || chdir(TEXT(directory)) ? errno : 0;
}

/* Private first, so that no later mount reaches the machine's own namespace. */
PROBE(jint, unshareMounts) {
  return unshare(CLONE_NEWNS) || mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) ? errno : 0;
}

PROBE(jint, mount, jstring source, jstring target, jlong flags) {
  return mount(TEXT(source), TEXT(target), "tmpfs", flags, NULL) ? errno : 0;
}

PROBE(jint, unmount, jstring target) { return umount2(TEXT(target), MNT_DETACH) ? errno : 0; }

PROBE(void, umask, jint mask) { umask(mask); }

/* The calls on attributes are made millions of times, so they leak nothing. */
PROBE(jbyteArray, getxattr, jstring path, jstring name) {
  const char *file = TEXT(path), *key = TEXT(name);
  jbyte value[1024];
  ssize_t length = lgetxattr(file, key, value, sizeof value);
  (*env)->ReleaseStringUTFChars(env, path, file);
  (*env)->ReleaseStringUTFChars(env, name, key);
  if (length < 0) {
    return NULL;
  }
  jbyteArray bytes = (*env)->NewByteArray(env, length);
  (*env)->SetByteArrayRegion(env, bytes, 0, length, value);
  return bytes;
}

PROBE(jint, setxattr, jstring path, jstring name, jbyteArray value) {
  const char *file = TEXT(path), *key = TEXT(name);
  int error;
  if (value == NULL) {
    error = lremovexattr(file, key) ? errno : 0;
  } else {
    jsize length = (*env)->GetArrayLength(env, value);
    jbyte *bytes = (*env)->GetByteArrayElements(env, value, NULL);
    error = lsetxattr(file, key, bytes, length, 0) ? errno : 0;
    (*env)->ReleaseByteArrayElements(env, value, bytes, JNI_ABORT);
  }
  (*env)->ReleaseStringUTFChars(env, path, file);
  (*env)->ReleaseStringUTFChars(env, name, key);
  return error;
}
