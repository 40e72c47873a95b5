// What both plug-ins do with the C API: own its memory and threads for one video, or one field.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "acutance.h"
#include "core/workers.h"

namespace acutance::plugins {

inline constexpr char kDefaultText[] = "auto";

// A sentence that names the word at fault, or nothing if the text is good.
std::string fault_in(const std::string& text);

acutance_settings video_settings(int width, int height, int layout);

class VideoFilter {
 public:
  // The history stays where it can. After a failure the filter is as it was. No `threads` chooses
  // by the work and the cores.
  acutance_status configure(acutance_settings format, const std::string& text, int threads);

  [[nodiscard]] bool is_configured() const { return team_ != nullptr; }

  acutance_status run(const acutance_source* sources, const acutance_target* targets,
                      Workers& workers);

  // The next frame starts a new video.
  void reset() { acutance_history_reset(history_); }

 private:
  using Memory = std::unique_ptr<std::byte[]>;

  acutance_status begin_history();

  Memory plan_memory_;
  Memory team_memory_;
  Memory history_memory_;
  const acutance_plan* plan_ = nullptr;
  acutance_team* team_ = nullptr;
  acutance_history* history_ = nullptr;
};

}  // namespace acutance::plugins
