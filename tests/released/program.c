/* A released program, as its users would rebuild it. It prints a digest of what each filter makes
 * of each layout and depth, by each way in. */
#include <acutance.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 70, HEIGHT = 38, STRIDE = 600 };

static uint16_t input[3][HEIGHT][STRIDE / 2], output[3][HEIGHT][STRIDE / 2];
static unsigned char plan_memory[4096], scratch[1 << 18];

static void check(acutance_status status) {
  if (status == ACUTANCE_OK) return;
  fprintf(stderr, "%s\n", acutance_message(status));
  exit(1);
}

static void print_digest(void) {
  uint32_t digest = 2166136261U;
  for (size_t i = 0; i < sizeof output; ++i) digest = (digest ^ ((uint8_t*)output)[i]) * 16777619U;
  printf(" %08x", (unsigned)digest);
  memset(output, 0, sizeof output);
}

static void run(int filter, int layout, int sample, int channels) {
  acutance_settings settings;
  acutance_defaults(&settings);
  settings.width = WIDTH;
  settings.height = HEIGHT;
  settings.filter = filter;
  settings.layout = layout;
  settings.sample = sample;
  settings.channels = channels;
  settings.gaussian.sigma = channels ? 5 : 1.5;

  const acutance_plan* plan;
  check(acutance_plan_build(&settings, plan_memory, sizeof plan_memory, &plan));
  acutance_source sources[3];
  acutance_target targets[3];
  for (int i = 0; i < 3; ++i) {
    sources[i] = (acutance_source){input[i], STRIDE};
    targets[i] = (acutance_target){output[i], STRIDE};
  }
  printf("%d %d %d %d: %d", filter, layout, sample, channels, (int)acutance_delay(plan));
  check(acutance_run(plan, sources, targets, scratch, acutance_scratch_size(plan)));
  print_digest();
  check(acutance_run_band(plan, sources, targets, 1, 3, scratch, acutance_scratch_size(plan)));
  print_digest();

  acutance_rows* rows;
  if (acutance_rows_begin(plan, scratch, acutance_rows_size(plan), &rows) == ACUTANCE_OK) {
    for (int32_t fed = 0, y = -1; fed < HEIGHT + acutance_delay(plan); ++fed) {
      check(acutance_rows_push(rows, fed < HEIGHT ? input[0][fed] : NULL, output[0][y + 1], &y));
    }
    print_digest();
  }
  printf("\n");
}

int main(void) {
  uint32_t seed = 1;
  for (size_t i = 0; i < sizeof input; ++i) {
    seed = seed * 1664525U + 1013904223U;
    ((uint8_t*)input)[i] = (uint8_t)(96 + (seed >> 26));
  }
  for (int filter = ACUTANCE_RATIONAL; filter <= ACUTANCE_MATCHED; ++filter) {
    for (int layout = ACUTANCE_GREY; layout <= ACUTANCE_I420; ++layout) {
      run(filter, layout, ACUTANCE_U8, ACUTANCE_LUMA);
      run(filter, layout, ACUTANCE_U16, ACUTANCE_ALL_CHANNELS);
    }
  }
  return 0;
}
