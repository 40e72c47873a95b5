#include "plugins/video_filter.h"

#include <algorithm>
#include <new>
#include <utility>

namespace acutance::plugins {
namespace {

// Null if there is none: a frame too large for memory must not end the host.
std::unique_ptr<std::byte[]> allocate(std::size_t size) {
  return std::unique_ptr<std::byte[]>(new (std::nothrow) std::byte[size]);
}

}  // namespace

std::string fault_in(const std::string& text) {
  constexpr std::size_t kMostShown = 60;
  std::size_t at = 0;
  const char* fault = acutance_text_fault(text.c_str(), &at);
  if (fault == nullptr) return {};
  if (at == text.size()) return fault;
  return std::string(fault) + ", at \"" + text.substr(at, kMostShown) + '"';
}

acutance_settings video_settings(int width, int height, int layout) {
  acutance_settings settings;
  acutance_defaults(&settings);
  settings.width = width;
  settings.height = height;
  settings.layout = layout;
  settings.video = 1;
  return settings;
}

acutance_status VideoFilter::configure(acutance_settings format, const std::string& text,
                                       int threads) {
  format.text = text.c_str();
  std::size_t size = 0;
  acutance_status status = acutance_plan_size(&format, &size);
  if (status != ACUTANCE_OK) return status;
  Memory plan_memory = allocate(size);
  if (!plan_memory) return ACUTANCE_SMALL_MEMORY;
  const acutance_plan* plan = nullptr;
  status = acutance_plan_build(&format, plan_memory.get(), size, &plan);
  if (status != ACUTANCE_OK) return status;

  if (threads == 0) threads = std::min<int>(acutance_useful_threads(plan), usable_cores());
  size = acutance_team_size(plan, threads);
  Memory team_memory = allocate(size);
  if (!team_memory) return ACUTANCE_SMALL_MEMORY;
  acutance_team* team = nullptr;
  status = acutance_team_begin(plan, threads, team_memory.get(), size, &team);
  if (status != ACUTANCE_OK) return status;

  plan_memory_ = std::move(plan_memory);
  team_memory_ = std::move(team_memory);
  plan_ = plan;
  team_ = team;
  return ACUTANCE_OK;
}

acutance_status VideoFilter::run(const acutance_source* sources, const acutance_target* targets,
                                 Workers& workers) {
  const auto attempt = [&] {
    return acutance_team_run(team_, history_, sources, targets, Workers::run_on, &workers);
  };
  acutance_status status = history_ == nullptr ? ACUTANCE_BAD_HISTORY : attempt();
  if (status != ACUTANCE_BAD_HISTORY) return status;
  status = begin_history();
  return status == ACUTANCE_OK ? attempt() : status;
}

acutance_status VideoFilter::begin_history() {
  const std::size_t size = acutance_history_size(plan_);
  history_ = nullptr;
  history_memory_ = allocate(size);
  if (!history_memory_) return ACUTANCE_SMALL_MEMORY;
  return acutance_history_begin(plan_, history_memory_.get(), size, &history_);
}

}  // namespace acutance::plugins
