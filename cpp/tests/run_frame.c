/* Sharpens part of one grey frame from standard input, for counting instructions.
 * Usage: run_frame FILTER SIMD WIDTH HEIGHT BANDS, with the filter's text and then numbers.
 * It observes the frame, and runs the middle one of so many bands; with none, it only plans. */
#include <acutance.h>
#include <stdio.h>
#include <stdlib.h>

static unsigned char input[1 << 21], output[1 << 21];
static unsigned char memory[1 << 13], learnt[1 << 21], scratch[1 << 22];

int main(int argc, char** argv) {
  if (argc != 6) return 2;
  acutance_settings settings;
  acutance_defaults(&settings);
  settings.text = argv[1];
  settings.use_simd = (int32_t)strtol(argv[2], NULL, 10);
  settings.width = (int32_t)strtol(argv[3], NULL, 10);
  settings.height = (int32_t)strtol(argv[4], NULL, 10);
  const int32_t bands = (int32_t)strtol(argv[5], NULL, 10);
  const acutance_plan* plan = NULL;
  acutance_history* history = NULL;
  if (acutance_plan_build(&settings, memory, sizeof memory, &plan) != ACUTANCE_OK) return 2;
  if (acutance_history_begin(plan, learnt, sizeof learnt, &history) != ACUTANCE_OK) return 2;
  const size_t size = fread(input, 1, sizeof input, stdin);
  if (size != (size_t)settings.width * (size_t)settings.height) return 2;
  if (bands == 0) return 0;

  const acutance_source source = {input, settings.width};
  const acutance_target target = {output, settings.width};
  if (acutance_observe(plan, history, &source, scratch, sizeof scratch) != ACUTANCE_OK) return 2;
  return acutance_run_observed(plan, history, &source, &target, bands / 2, bands, scratch,
                               sizeof scratch);
}
