"""Runs melt with a race of its own closed, so that any hang is a failure.

MLT 7.12 starts its encoding thread before it sets the flag that the thread runs on. So on a busy
machine it may leave its output empty, or hang, with or without a filter. Here threads start late.
"""

import os

from support.system import must, program, run

LATE_THREADS = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>
struct call { void* (*start)(void*); void* argument; };
static void* late(void* given) {
  const struct call* call = given;
  usleep(250000);
  return call->start(call->argument);
}
int pthread_create(pthread_t* thread, const pthread_attr_t* how, void* (*start)(void*), void* a) {
  struct call* call = malloc(sizeof *call);
  *call = (struct call){start, a};
  return ((__typeof__(&pthread_create))dlsym(RTLD_NEXT, "pthread_create"))(thread, how, late, call);
}
"""


def render(output, *arguments):
    """What melt logged while it wrote `output`."""
    library = output.with_name("late.so")
    must("cc", "-shared", "-fPIC", "-xc", "-", "-o", library, input=LATE_THREADS)
    late = os.environ | {"LD_PRELOAD": str(library)}
    result = run(program("melt", "melt"), *arguments, cwd=output.parent, env=late)
    assert result.returncode == 0, result.stderr
    assert output.stat().st_size
    return result.stderr
