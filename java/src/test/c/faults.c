/* Faults for the shipped library's system calls. See Faults.java.
 *
 * A seccomp filter traps every system call that is made from the library's own code. The SIGSYS
 * handler then fails it, changes it, or makes it from here, where the filter lets it through.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <jni.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#define FAULTS(type, name, ...) \
  JNIEXPORT type JNICALL Java_dev_nulpad_support_Faults_##name(JNIEnv *env, jclass class, ##__VA_ARGS__)

enum action { FAIL, SHORTEN, HIDE_TYPES, PAUSE };

static struct rule {
  int number; /* -1 for every call */
  int skip, times, action, value;
  atomic_int matched;
} rules[4];
static atomic_int rule_count, calls, fired, paused;
static atomic_int caller, own_calls; /* The thread that set the trap, and its share of the calls. */

static const struct rule *rule_for(int number) {
  for (int i = 0; i < rule_count; i++) {
    if (rules[i].number == number || rules[i].number == -1) {
      int turn = rules[i].matched++ - rules[i].skip;
      if (turn >= 0 && turn < rules[i].times) {
        fired++;
        return &rules[i];
      }
    }
  }
  return NULL;
}

static long perform(int number, const long *a) {
  long result = syscall(number, a[0], a[1], a[2], a[3], a[4], a[5]);
  return result == -1 ? -errno : result;
}

static long intercept(int number, long *arguments) {
  if (number == SYS_prlimit64) return perform(number, arguments); /* It cannot fail. */
  calls++;
  own_calls += gettid() == caller;
  const struct rule *rule = rule_for(number);
  /* A pause holds every thread of the call. */
  if (rule != NULL && rule->action == PAUSE) paused = 1;
  for (int waited = 0; paused && waited < 60000; waited++) usleep(1000);
  if (rule == NULL) return perform(number, arguments);
  if (rule->action == FAIL) {
    if (number == SYS_close) perform(number, arguments); /* Linux releases it even so. */
    return -rule->value;
  }
  if (rule->action == SHORTEN && rule->value < INT32_MAX && arguments[2] > rule->value) arguments[2] = rule->value;
  long result = perform(number, arguments);
  for (long offset = 0; rule->action == HIDE_TYPES && offset < result;) {
    struct dirent64 *entry = (struct dirent64 *)(arguments[1] + offset);
    entry->d_type = DT_UNKNOWN;
    offset += entry->d_reclen;
  }
  return result;
}

static void on_trap(int signal, siginfo_t *info, void *context) {
  int saved_errno = errno;
  mcontext_t *machine = &((ucontext_t *)context)->uc_mcontext;
#ifdef __x86_64__
  greg_t *r = machine->gregs;
  long arguments[] = {r[REG_RDI], r[REG_RSI], r[REG_RDX], r[REG_R10], r[REG_R8], r[REG_R9]};
  r[REG_RAX] = intercept(info->si_syscall, arguments);
#else
  long arguments[6];
  memcpy(arguments, machine->regs, sizeof arguments);
  machine->regs[0] = intercept(info->si_syscall, arguments);
#endif
  errno = saved_errno;
}

static int add_filter(struct sock_filter *code, size_t size) {
  struct sock_fprog program = {size / sizeof *code, code};
  int failed = prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
               prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program);
  return failed ? errno : 0;
}

#define LOAD(offset) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offset)
#define IF(test, value, yes, no) BPF_JUMP(BPF_JMP | test | BPF_K, (uint32_t)(value), yes, no)
#define RETURN(verdict) BPF_STMT(BPF_RET | BPF_K, verdict)

FAULTS(jint, trap, jlong start, jlong end) {
  struct sigaction action = {.sa_sigaction = on_trap, .sa_flags = SA_SIGINFO};
  caller = gettid();
  sigaction(SIGSYS, &action, NULL);
  const int low = offsetof(struct seccomp_data, instruction_pointer), high = low + 4;
  struct sock_filter code[] = {
      LOAD(high), IF(BPF_JGT, start >> 32, 3, 0), IF(BPF_JEQ, start >> 32, 0, 8),
      LOAD(low),  IF(BPF_JGE, start, 0, 6),
      LOAD(high), IF(BPF_JGT, end >> 32, 4, 0),   IF(BPF_JEQ, end >> 32, 0, 2),
      LOAD(low),  IF(BPF_JGE, end, 1, 0),
      RETURN(SECCOMP_RET_TRAP), RETURN(SECCOMP_RET_ALLOW)};
  return add_filter(code, sizeof code);
}

FAULTS(jint, block, jint number, jint error) {
  struct sock_filter code[] = {LOAD(offsetof(struct seccomp_data, nr)), IF(BPF_JEQ, number, 0, 1),
                               RETURN(SECCOMP_RET_ERRNO | error), RETURN(SECCOMP_RET_ALLOW)};
  return add_filter(code, sizeof code);
}

FAULTS(void, addRule, jint number, jint skip, jint times, jint action, jint value) {
  rules[rule_count] = (struct rule){number, skip, times, action, value, 0};
  rule_count++;
}

FAULTS(void, reset) { rule_count = calls = own_calls = fired = paused = 0; }
FAULTS(jint, calls) { return calls; }
FAULTS(jint, ownCalls) { return own_calls; }
FAULTS(jint, fired) { return fired; }
FAULTS(jboolean, isPaused) { return paused; }
FAULTS(void, resume) { paused = 0; }

/* In the order of Faults.Call. */
FAULTS(jint, number, jint call) {
#ifndef SYS_readlink
#define SYS_readlink SYS_readlinkat
#endif
  static const int numbers[] = {
      -1,         SYS_openat,   SYS_newfstatat, SYS_getdents64,      SYS_read,  SYS_write,
      SYS_fsync,  SYS_unlinkat, SYS_getxattr,   SYS_copy_file_range, SYS_ioctl, SYS_statx,
      SYS_clone,  SYS_clone3,   SYS_readlink, SYS_mkdirat,    SYS_fchmod,          SYS_fchown, SYS_fsetxattr};
  return numbers[call];
}

/* The rest holds each file call of one thread, wherever it is made from, until another thread has
 * answered it. See Steps.java, whose Kind has these in the same order. */
enum kind { READS, CHANGES, TAKES_SPACE, REMOVES };

static const struct { int number; enum kind kind; } held[] = {
    {SYS_openat, READS},         {SYS_newfstatat, READS},      {SYS_statx, READS},
    {SYS_getdents64, READS},     {SYS_readlinkat, READS},      {SYS_unlinkat, REMOVES},
    {SYS_renameat, CHANGES},     {SYS_renameat2, CHANGES},     {SYS_fsync, CHANGES},
    {SYS_fchmod, CHANGES},       {SYS_fchmodat, CHANGES},      {SYS_fchown, CHANGES},
    {SYS_fchownat, CHANGES},     {SYS_utimensat, CHANGES},     {SYS_ftruncate, CHANGES},
    {SYS_write, TAKES_SPACE},    {SYS_pwrite64, TAKES_SPACE},  {SYS_sendfile, TAKES_SPACE},
    {SYS_mkdirat, TAKES_SPACE},  {SYS_linkat, TAKES_SPACE},    {SYS_symlinkat, TAKES_SPACE},
    {SYS_fsetxattr, TAKES_SPACE}, {SYS_copy_file_range, TAKES_SPACE},
#ifdef __x86_64__
    {SYS_readlink, READS},       {SYS_unlink, REMOVES},        {SYS_rmdir, REMOVES},
    {SYS_rename, CHANGES},       {SYS_chmod, CHANGES},         {SYS_lchown, CHANGES},
    {SYS_mkdir, TAKES_SPACE},    {SYS_link, TAKES_SPACE},      {SYS_symlink, TAKES_SPACE},
#endif
};
enum { HELD = sizeof held / sizeof *held };
static _Thread_local uint64_t waiting_call;

#define STEPS(type, name, ...) \
  JNIEXPORT type JNICALL Java_dev_nulpad_support_Steps_##name(JNIEnv *env, jclass class, ##__VA_ARGS__)

STEPS(jint, listen) {
  struct sock_filter code[HELD + 3] = {LOAD(offsetof(struct seccomp_data, nr))};
  for (int i = 0; i < HELD; i++) code[1 + i] = (struct sock_filter)IF(BPF_JEQ, held[i].number, HELD - i, 0);
  code[HELD + 1] = (struct sock_filter)RETURN(SECCOMP_RET_ALLOW);
  code[HELD + 2] = (struct sock_filter)RETURN(SECCOMP_RET_USER_NOTIF);
  struct sock_fprog program = {HELD + 3, code};
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER, &program);
}

STEPS(jint, awaitCall, jint listener) {
  struct seccomp_notif call;
  do memset(&call, 0, sizeof call);
  while (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &call) != 0);
  waiting_call = call.id;
  if (call.data.nr == SYS_openat && call.data.args[2] & O_CREAT) return TAKES_SPACE;
  int i = 0;
  while (held[i].number != call.data.nr) i++;
  return held[i].kind;
}

STEPS(void, answer, jint listener, jint error) {
  struct seccomp_notif_resp reply = {waiting_call, 0, -error, error ? 0 : SECCOMP_USER_NOTIF_FLAG_CONTINUE};
  ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &reply);
}
