// The C API: row by row.
#include <cstddef>
#include <cstdint>
#include <new>

#include "acutance.h"
#include "api/handles.h"
#include "core/row_stream.h"

struct acutance_rows {
  acutance::RowStream stream;
  const acutance::Plan* plan;
  const acutance_history* history;
};

using namespace acutance;
using namespace acutance::api;

namespace {

RowStream stream_for(const Plan& plan, Arena& memory) {
  return {Sweep(plan.first_step), 0, {true}, memory};
}

Arena measured_for(const Plan& plan) {
  Arena measured;
  measured.take_for<acutance_rows>(1);
  static_cast<void>(stream_for(plan, measured));
  return measured;
}

void start_frame(acutance_rows& rows) {
  rows.stream.start(0, rows.plan->input.format.height,
                    rows.history == nullptr ? nullptr : rows.history->history.state());
}

}  // namespace

std::int32_t acutance_delay(const acutance_plan* plan) {
  return plan == nullptr ? 0 : Sweep(plan->plan.first_step).delay(0);
}

std::size_t acutance_rows_size(const acutance_plan* plan) {
  return plan == nullptr ? 0 : size_for(measured_for(plan->plan));
}

acutance_status acutance_rows_begin(const acutance_plan* plan, void* memory, std::size_t size,
                                    acutance_rows** rows) {
  return acutance_rows_begin_observed(plan, nullptr, memory, size, rows);
}

acutance_status acutance_rows_begin_observed(const acutance_plan* plan,
                                             const acutance_history* history, void* memory,
                                             std::size_t size, acutance_rows** rows) {
  if (rows != nullptr) *rows = nullptr;
  if (plan == nullptr || memory == nullptr || rows == nullptr) return ACUTANCE_BAD_ARGUMENT;
  if (plan->plan.input.plane_count > 1) return ACUTANCE_BAD_FORMAT;
  if (plan->plan.reference_bytes > 0 || plan->plan.enlarges()) return ACUTANCE_NEEDS_FRAME;
  if (const auto status = readiness(plan->plan, history); status != ACUTANCE_OK) return status;
  const std::size_t needed = measured_for(plan->plan).used();
  std::byte* start = cleared(memory, size, needed);
  if (start == nullptr) return ACUTANCE_SMALL_MEMORY;

  Arena arena(start, needed);
  auto* place = arena.take_for<acutance_rows>(1);
  *rows = new (place) acutance_rows{stream_for(plan->plan, arena), &plan->plan, history};
  start_frame(**rows);
  return ACUTANCE_OK;
}

acutance_status acutance_rows_push(acutance_rows* rows, const void* row, void* result,
                                   std::int32_t* y) {
  if (y != nullptr) *y = -1;
  if (rows == nullptr || y == nullptr) return ACUTANCE_BAD_ARGUMENT;
  const Plan& plan = *rows->plan;
  if (result == nullptr || !is_aligned(plan, row) || !is_aligned(plan, result)) {
    return ACUTANCE_BAD_PLANE;
  }
  if (rows->history != nullptr && !rows->history->history.is_ready_for(plan)) {
    return ACUTANCE_NEEDS_FRAME;
  }
  if ((rows->stream.next() < plan.input.format.height) != (row != nullptr))
    return ACUTANCE_BAD_ORDER;
  const int due = rows->stream.due();
  rows->stream.push(static_cast<const std::byte*>(row), nullptr,
                    {static_cast<std::byte*>(result), 0});
  if (rows->stream.due() > due) *y = due;
  if (*y + 1 == plan.input.format.height) start_frame(*rows);
  return ACUTANCE_OK;
}
