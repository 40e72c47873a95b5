// The C API: histories.
#include <cstddef>
#include <new>

#include "acutance.h"
#include "api/handles.h"

using namespace acutance;
using namespace acutance::api;

std::size_t acutance_history_size(const acutance_plan* plan) {
  if (plan == nullptr) return 0;
  Arena measured;
  measured.take_for<acutance_history>(1);
  static_cast<void>(History(plan->plan, measured));
  return size_for(measured);
}

acutance_status acutance_history_begin(const acutance_plan* plan, void* memory, std::size_t size,
                                       acutance_history** history) {
  if (history != nullptr) *history = nullptr;
  if (plan == nullptr || memory == nullptr || history == nullptr) return ACUTANCE_BAD_ARGUMENT;
  Arena arena = arena_in(memory, size);
  auto* place = arena.take_for<acutance_history>(1);
  const History made(plan->plan, arena);
  if (!arena.fits()) return ACUTANCE_SMALL_MEMORY;
  *history = new (place) acutance_history{made};
  return ACUTANCE_OK;
}

void acutance_history_reset(acutance_history* history) {
  if (history != nullptr) history->history.reset();
}

std::int32_t acutance_measured(const acutance_history* history, double* blur, double* noise) {
  const Measured* measured = history == nullptr ? nullptr : history->history.measured();
  if (measured == nullptr) return 0;
  if (blur != nullptr) *blur = measured->blur;
  if (noise != nullptr) *noise = measured->noise;
  return 1;
}
