// The C API: row by row.
#include <cstring>
#include <new>

#include "acutance.h"
#include "api/handles.h"
#include "core/row_stream.h"

struct acutance_rows {
  acutance::RowStream stream;
  const acutance::Plan* plan;
};

using namespace acutance;
using namespace acutance::api;

namespace {

Arena measured_for(const Plan& plan) {
  Arena measured;
  measured.take(sizeof(acutance_rows), alignof(acutance_rows));
  static_cast<void>(RowStream(plan, measured));
  return measured;
}

}  // namespace

std::int32_t acutance_delay(const acutance_plan* plan) {
  return plan == nullptr ? 0 : plan->plan.delay;
}

std::size_t acutance_rows_size(const acutance_plan* plan) {
  return plan == nullptr ? 0 : size_for(measured_for(plan->plan));
}

acutance_status acutance_rows_begin(const acutance_plan* plan, void* memory, std::size_t size,
                                    acutance_rows** rows) {
  if (rows != nullptr) *rows = nullptr;
  if (plan == nullptr || memory == nullptr || rows == nullptr) return ACUTANCE_BAD_ARGUMENT;
  if (plan->plan.plane_count > 1) return ACUTANCE_BAD_FORMAT;
  const std::size_t needed = measured_for(plan->plan).used();
  std::byte* start = arena_in(memory, size).take(needed, kAlignment);
  if (start == nullptr) return ACUTANCE_SMALL_MEMORY;
  std::memset(start, 0, needed);  // see FrameFilter::allocate

  Arena arena(start, needed);
  std::byte* place = arena.take(sizeof(acutance_rows), alignof(acutance_rows));
  *rows = new (place) acutance_rows{RowStream(plan->plan, arena), &plan->plan};
  return ACUTANCE_OK;
}

acutance_status acutance_rows_push(acutance_rows* rows, const void* row, void* result,
                                   std::int32_t* y) {
  if (y != nullptr) *y = -1;
  if (rows == nullptr || y == nullptr) return ACUTANCE_BAD_ARGUMENT;
  if (result == nullptr || !is_aligned(*rows->plan, row) || !is_aligned(*rows->plan, result)) {
    return ACUTANCE_BAD_PLANE;
  }
  if (rows->stream.wants_pixels() != (row != nullptr)) return ACUTANCE_BAD_ORDER;
  *y = rows->stream.push(static_cast<const std::byte*>(row), static_cast<std::byte*>(result));
  return ACUTANCE_OK;
}
