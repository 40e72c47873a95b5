/* Sharpens part of each grey frame on standard input, for counting instructions.
 * Usage: run_frame FILTER SIMD WIDTH HEIGHT BANDS, with the filter's text and then numbers.
 * It observes a frame, and runs the middle one of so many bands; with none, it only plans. */
#include <acutance.h>
#include <stdio.h>
#include <stdlib.h>

static unsigned char input[1 << 23], output[1 << 21];
static unsigned char memory[1 << 13], state[1 << 23], scratch[1 << 22];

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
  if (acutance_history_begin(plan, state, sizeof state, &history) != ACUTANCE_OK) return 2;
  const size_t size = fread(input, 1, sizeof input, stdin);
  const size_t frame = (size_t)settings.width * (size_t)settings.height;
  if (frame > sizeof output || size % frame != 0) return 2;

  const acutance_target target = {output, settings.width};
  for (size_t start = 0; bands > 0 && start < size; start += frame) {
    const acutance_source source = {input + start, settings.width};
    if (acutance_observe(plan, history, &source, scratch, sizeof scratch) != ACUTANCE_OK) return 2;
    if (acutance_run_observed(plan, history, &source, &target, bands / 2, bands, scratch,
                              sizeof scratch) != ACUTANCE_OK)
      return 2;
  }
  return 0;
}
