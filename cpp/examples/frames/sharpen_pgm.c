/* Sharpens an 8-bit binary PGM: sharpen_pgm < soft.pgm > sharp.pgm */
#include <acutance.h>
#include <stdio.h>
#include <stdlib.h>

static void fail(const char* why) {
  fprintf(stderr, "%s\n", why);
  exit(1);
}

static void check(acutance_status status) {
  if (status != ACUTANCE_OK) fail(acutance_message(status));
}

static void* allocate(size_t size) {
  void* memory = malloc(size);
  if (memory == NULL) fail("out of memory");
  return memory;
}

int main(void) {
  int width = 0;
  int height = 0;
  int white = 0;
  if (scanf("P5 %5d %5d %5d%*c", &width, &height, &white) != 3 || white != 255) {
    fail("this takes an 8-bit binary PGM with no comments");
  }

  acutance_settings settings;
  acutance_defaults(&settings);
  settings.width = width;
  settings.height = height;

  /* Once. */
  size_t plan_size = 0;
  check(acutance_plan_size(&settings, &plan_size));
  void* plan_memory = allocate(plan_size);
  const acutance_plan* plan = NULL;
  check(acutance_plan_build(&settings, plan_memory, plan_size, &plan));
  const size_t scratch_size = acutance_scratch_size(plan);
  void* scratch = allocate(scratch_size);

  /* For each frame; here in place. */
  const size_t size = (size_t)width * (size_t)height;
  void* pixels = allocate(size);
  if (fread(pixels, 1, size, stdin) != size) fail("the picture is cut short");
  const acutance_source source = {pixels, width};
  const acutance_target target = {pixels, width};
  check(acutance_run(plan, &source, &target, scratch, scratch_size));
  printf("P5\n%d %d\n255\n", width, height);
  if (fwrite(pixels, 1, size, stdout) != size || fflush(stdout) != 0) fail("cannot write");

  free(pixels);
  free(scratch);
  free(plan_memory);
  return 0;
}
