/* QEMU's mps2-an386, with no C library. It reads sensor.raw and writes display.raw. */
#include "board.h"

#include <stdint.h>

enum { OPEN = 1, WRITE_TEXT = 4, WRITE = 5, READ = 6, EXIT = 0x18 };
enum { READING = 1, WRITING = 5 };
enum { FINISHED = 0x20026, FAILED = 0x20023 };

extern uint8_t stack_top[];
static uintptr_t sensor, display;

static uintptr_t ask_host(uintptr_t operation, const void* arguments) {
  register uintptr_t r0 __asm__("r0") = operation;
  register const void* r1 __asm__("r1") = arguments;
  __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
  return r0;
}

static uintptr_t ask_with(uintptr_t operation, uintptr_t a, uintptr_t b, uintptr_t c) {
  const uintptr_t arguments[] = {a, b, c};
  return ask_host(operation, arguments);
}

int read_sensor(void* row, size_t size) {
  return ask_with(READ, sensor, (uintptr_t)row, size) == 0;
}

void write_display(const void* row, size_t size) { ask_with(WRITE, display, (uintptr_t)row, size); }

void halt(const char* problem) {
  if (problem != NULL) ask_host(WRITE_TEXT, problem);
  ask_host(EXIT, (const void*)(problem == NULL ? FINISHED : FAILED));
}

static void reset(void) {
  sensor = ask_with(OPEN, (uintptr_t)"sensor.raw", READING, sizeof "sensor.raw" - 1);
  display = ask_with(OPEN, (uintptr_t)"display.raw", WRITING, sizeof "display.raw" - 1);
  camera();
  halt(NULL);
}

static void fault(void) { halt("fault\n"); }

__attribute__((section(".vectors"), used)) static const struct {
  void* stack;
  void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};

/* With the compiler's own helpers, these three are all that the library needs. */

void* memset(void* to, int value, size_t size) {
  while (size-- > 0) ((uint8_t*)to)[size] = (uint8_t)value;
  return to;
}

void* memcpy(void* to, const void* from, size_t size) {
  for (size_t i = 0; i < size; ++i) ((uint8_t*)to)[i] = ((const uint8_t*)from)[i];
  return to;
}

void* memmove(void* to, const void* from, size_t size) {
  if ((uintptr_t)to < (uintptr_t)from) return memcpy(to, from, size);
  while (size-- > 0) ((uint8_t*)to)[size] = ((const uint8_t*)from)[size];
  return to;
}
