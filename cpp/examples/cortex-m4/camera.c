/* Sharpens 640x480 frames row by row, in 4 KiB of RAM, the stack included. */
#include <acutance.h>

#include "board.h"

enum { WIDTH = 640, HEIGHT = 480 };

static void check(acutance_status status) {
  if (status != ACUTANCE_OK) halt(acutance_message(status));
}

/* As separate functions, the three steps take turns with the stack. The sizes of their memory are
 * those that acutance_plan_size and acutance_rows_size give. */

__attribute__((noinline)) static const acutance_plan* make_plan(void) {
  static uint8_t memory[768];
  acutance_settings settings;
  acutance_defaults(&settings);
  settings.width = WIDTH;
  settings.height = HEIGHT;
  const acutance_plan* plan = NULL;
  check(acutance_plan_build(&settings, memory, sizeof memory, &plan));
  return plan;
}

__attribute__((noinline)) static void stream(acutance_rows* rows, int32_t delay) {
  uint8_t row[WIDTH];
  for (;;) {
    for (int32_t fed = 0; fed < HEIGHT + delay; ++fed) {
      if (fed < HEIGHT && !read_sensor(row, WIDTH)) return;
      int32_t y = 0;
      check(acutance_rows_push(rows, fed < HEIGHT ? row : NULL, row, &y));
      if (y >= 0) write_display(row, WIDTH);
    }
  }
}

__attribute__((noinline)) static void run(const acutance_plan* plan) {
  uint8_t memory[2224];
  acutance_rows* rows = NULL;
  check(acutance_rows_begin(plan, memory, sizeof memory, &rows));
  stream(rows, acutance_delay(plan));
}

void camera(void) { run(make_plan()); }
