/* A preloaded malloc that fails on demand. See ScarceMemoryTest.java.
 *
 * It fails what the library asks for, and what the C library and the dynamic linker ask for on the
 * test's thread or a helper. The JVM's own allocations succeed, since it could not survive.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <jni.h>
#include <link.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <sys/prctl.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static struct code { uintptr_t start, end; int is_ours; } watched[8];
static atomic_int watched_count;
static atomic_llong left = INT64_MAX;
static _Atomic pthread_t tester;

static int watch(struct dl_phdr_info *object, size_t size, void *unused) {
  int is_ours = strstr(object->dlpi_name, "libnulpad") != NULL;
  if (!is_ours && !strstr(object->dlpi_name, "/libc.so") && !strstr(object->dlpi_name, "/ld-")) return 0;
  for (int i = 0; i < object->dlpi_phnum; i++) {
    const ElfW(Phdr) *part = &object->dlpi_phdr[i];
    if (part->p_type == PT_LOAD && part->p_flags & PF_X) {
      uintptr_t start = object->dlpi_addr + part->p_vaddr;
      watched[watched_count] = (struct code){start, start + part->p_memsz, is_ours};
      watched_count++;
    }
  }
  return 0;
}

static int works_for_the_test(void) {
  char name[16] = "";
  prctl(PR_GET_NAME, name);
  return pthread_equal(pthread_self(), tester) || strcmp(name, "nulpad-helper") == 0;
}

static int fails(void *caller) {
  for (int i = 0; i < watched_count; i++) {
    if ((uintptr_t)caller >= watched[i].start && (uintptr_t)caller < watched[i].end &&
        (watched[i].is_ours || works_for_the_test()) && left-- <= 0) {
      errno = ENOMEM;
      return 1;
    }
  }
  return 0;
}

#define FAILS fails(__builtin_return_address(0))

void *malloc(size_t size) { return FAILS ? NULL : __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return FAILS ? NULL : __libc_calloc(count, size); }
void *realloc(void *memory, size_t size) { return FAILS ? NULL : __libc_realloc(memory, size); }

int posix_memalign(void **memory, size_t alignment, size_t size) {
  return FAILS || (*memory = __libc_memalign(alignment, size)) == NULL ? ENOMEM : 0;
}

JNIEXPORT jlong JNICALL Java_dev_nulpad_faults_ScarceMemoryTest_swapAllocationsLeft(JNIEnv *env,
                                                                             jclass class,
                                                                             jlong count) {
  if (watched_count == 0) dl_iterate_phdr(watch, NULL);
  tester = pthread_self();
  return atomic_exchange(&left, count);
}
