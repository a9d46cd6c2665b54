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
#include <sys/syscall.h>
#include <unistd.h>

#define PROBE(type, name, ...) \
  JNIEXPORT type JNICALL Java_dev_nulpad_Probe_##name(JNIEnv *env, jclass class, ##__VA_ARGS__)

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
