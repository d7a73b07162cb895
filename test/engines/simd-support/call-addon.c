/*
 * Stands in for Node, to call an addon once under an emulator: call-addon ADDON MEMORY NUMBER...
 * MEMORY is a file, which the addon changes in place.
 */
#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

typedef void *Handle;
typedef unsigned long usize;

static Handle (*run)(Handle, Handle);
static char **given;
static int given_count;

int napi_create_function(Handle env, const char *name, usize length, Handle (*call)(Handle, Handle)) {
  run = call;
  return 0;
}

int napi_get_cb_info(Handle env, Handle info, usize *count, Handle *arguments) {
  for (int at = 0; at < given_count; at++) arguments[at] = given[at];
  *count = given_count;
  return 0;
}

int napi_get_value_uint32(Handle env, Handle value, unsigned *result) {
  *result = atol(value);
  return 0;
}

int napi_get_typedarray_info(Handle env, Handle path, int *type, usize *length, void **data) {
  const int file = open(path, O_RDWR);
  *data = mmap(0, lseek(file, 0, SEEK_END), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  return 0;
}

int main(int count, char **arguments) {
  Handle (*load)(Handle, Handle) = dlsym(dlopen(arguments[1], RTLD_NOW), "napi_register_module_v1");
  given = arguments + 2;
  given_count = count - 2;
  load(0, 0);
  run(0, 0);
  return 0;
}
