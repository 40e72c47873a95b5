/* Sharpens one grey frame from standard input, for counting instructions.
 * Usage: run_frame FILTER SIMD WIDTH HEIGHT, all of them numbers. */
#include <acutance.h>
#include <stdio.h>
#include <stdlib.h>

static unsigned char input[1 << 18], output[1 << 18], memory[1 << 12], scratch[1 << 19];

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  acutance_settings settings;
  acutance_defaults(&settings);
  settings.filter = (int32_t)strtol(argv[1], NULL, 10);
  settings.use_simd = (int32_t)strtol(argv[2], NULL, 10);
  settings.width = (int32_t)strtol(argv[3], NULL, 10);
  settings.height = (int32_t)strtol(argv[4], NULL, 10);
  const acutance_plan* plan = NULL;
  if (acutance_plan_build(&settings, memory, sizeof memory, &plan) != ACUTANCE_OK) return 2;
  const size_t size = fread(input, 1, sizeof input, stdin);
  if (size != (size_t)settings.width * (size_t)settings.height) return 2;

  const acutance_source source = {input, settings.width};
  const acutance_target target = {output, settings.width};
  return acutance_run(plan, &source, &target, scratch, sizeof scratch);
}
