/*
 * What makes a C file a Node addon, with no system header or C library, so that one binary serves every
 * Linux. Before including this, define INSTRUCTIONS, the x86 extension that the loops need; after it, `run`.
 */
typedef unsigned char u8;
typedef unsigned u32;
typedef unsigned long usize;

#ifdef __aarch64__
/* Every 64-bit Arm processor has NEON. */
#define HOT static
#define SUPPORTED 1
#else
#define HOT __attribute__((target(INSTRUCTIONS))) static
#define SUPPORTED (__builtin_cpu_init(), __builtin_cpu_supports(INSTRUCTIONS))
#endif
#define UNROLL _Pragma("GCC unroll 8")

/* JavaScript passes the WebAssembly memory, then `count` whole numbers. */
static void run(u8 *memory, const u32 *numbers, usize count);
#define MOST_ARGUMENTS 6

/* The few calls of Node-API that are needed. Its ABI is stable. */
typedef void *Handle;
int napi_get_cb_info(Handle env, Handle info, usize *count, Handle *arguments, Handle *self, void **data);
int napi_get_value_uint32(Handle env, Handle value, u32 *result);
int napi_get_typedarray_info(Handle env, Handle array, int *type, usize *length, void **data, Handle *buffer, usize *offset);
int napi_create_function(Handle env, const char *name, usize length, Handle (*call)(Handle, Handle), void *data, Handle *result);

static Handle call(Handle env, Handle info) {
  Handle arguments[MOST_ARGUMENTS];
  usize count = MOST_ARGUMENTS;
  u32 numbers[MOST_ARGUMENTS];
  u8 *memory;
  napi_get_cb_info(env, info, &count, arguments, 0, 0);
  if (count > MOST_ARGUMENTS || napi_get_typedarray_info(env, arguments[0], 0, 0, (void **)&memory, 0, 0) != 0) return 0;
  for (usize at = 1; at < count; at++) {
    if (napi_get_value_uint32(env, arguments[at], numbers + at - 1) != 0) return 0;
  }
  run(memory, numbers, count - 1);
  return 0;
}

/* The addon is a function, or an empty object on a processor that lacks the instructions. */
Handle napi_register_module_v1(Handle env, Handle exports) {
  if (SUPPORTED) napi_create_function(env, "run", 3, call, 0, &exports);
  return exports;
}
