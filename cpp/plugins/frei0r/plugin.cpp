// The frei0r plug-in, for FFmpeg, mpv and MLT. frei0r has no errors, so faults go to standard
// error.
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <mutex>
#include <new>
#include <string>

#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif
extern "C" {
#include <frei0r.h>
}
#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#include "acutance.h"
#include "plugins/frei0r/continuity.h"
#include "plugins/video_filter.h"

namespace acutance::plugins {
namespace {

// MLT makes an instance for each of its threads, and sets the text again for each frame.
void log_once(const std::string& fault) {
  static std::mutex mutex;
  static std::string last;
  const std::scoped_lock lock(mutex);
  if (fault == last) return;
  last = fault;
  static_cast<void>(std::fprintf(stderr, "acutance: %s\n", fault.c_str()));
}

class Instance {
 public:
  Instance(int width, int height) : format_(video_settings(width, height, ACUTANCE_RGBA)) {}

  void set_text(const char* text) {
    const std::scoped_lock lock(mutex_);
    if (text == asked_) return;
    asked_ = text;
    // An editor's empty field means that nothing was chosen.
    const std::string wanted = asked_.empty() ? kDefaultText : asked_;
    std::string fault = fault_in(wanted);
    if (fault.empty()) {
      const acutance_status status = filter_.configure(format_, wanted, 0);
      if (status != ACUTANCE_OK) fault = acutance_message(status);
    }
    if (fault.empty()) {
      text_ = wanted;
    } else {
      log_once(fault + "; going on with \"" + text_ + '"');
    }
  }

  char* text() { return text_.data(); }

  void update(double time, const std::uint32_t* in, std::uint32_t* out) {
    const std::scoped_lock lock(mutex_);
    const auto stride = static_cast<std::ptrdiff_t>(sizeof *in) * format_.width;
    const acutance_source source{in, stride};
    const acutance_target target{out, stride};
    if (!continuity_.follows(time)) filter_.reset();
    acutance_status status =
        filter_.is_configured() ? ACUTANCE_OK : filter_.configure(format_, text_, 0);
    if (status == ACUTANCE_OK) status = filter_.run(&source, &target, workers_);
    if (status == ACUTANCE_OK) return;
    log_once(std::string(acutance_message(status)) + "; frames pass unchanged");
    std::memmove(out, in, static_cast<std::size_t>(stride) * format_.height);
  }

 private:
  std::mutex mutex_;  // MLT can be told to call one instance from several threads
  acutance_settings format_;
  std::string asked_ = kDefaultText;
  std::string text_ = kDefaultText;  // the last that was good
  Continuity continuity_;
  VideoFilter filter_;
  Workers workers_;
};

Instance& as_ours(f0r_instance_t instance) { return *static_cast<Instance*>(instance); }

}  // namespace
}  // namespace acutance::plugins

using namespace acutance::plugins;

int f0r_init() { return 1; }

void f0r_deinit() {}

void f0r_get_plugin_info(f0r_plugin_info_t* info) {
  info->name = "acutance";
  info->author = "The Acutance authors";
  info->plugin_type = F0R_PLUGIN_TYPE_FILTER;
  // Not PACKED32, under which alpha may come first.
  info->color_model = F0R_COLOR_MODEL_RGBA8888;
  info->frei0r_version = FREI0R_MAJOR_VERSION;
  info->major_version = ACUTANCE_VERSION_MAJOR;
  info->minor_version = ACUTANCE_VERSION_MINOR;
  info->num_params = 1;
  info->explanation = "Sharpens without noise or halos";
}

void f0r_get_param_info(f0r_param_info_t* info, int param_index) {
  if (param_index != 0) return;
  info->name = "filter";
  info->type = F0R_PARAM_STRING;
  info->explanation = "The filter as text, such as auto, auto:strength=0.5 or gaussian:sigma=2";
}

f0r_instance_t f0r_construct(unsigned int width, unsigned int height) {
  return new (std::nothrow) Instance(static_cast<int>(width), static_cast<int>(height));
}

void f0r_destruct(f0r_instance_t instance) { delete static_cast<Instance*>(instance); }

void f0r_set_param_value(f0r_instance_t instance, f0r_param_t param, int param_index) {
  if (param_index != 0 || param == nullptr) return;
  const char* text = *static_cast<char**>(param);
  as_ours(instance).set_text(text == nullptr ? "" : text);
}

void f0r_get_param_value(f0r_instance_t instance, f0r_param_t param, int param_index) {
  if (param_index == 0 && param != nullptr) *static_cast<char**>(param) = as_ours(instance).text();
}

void f0r_update(f0r_instance_t instance, double time, const std::uint32_t* inframe,
                std::uint32_t* outframe) {
  as_ours(instance).update(time, inframe, outframe);
}
