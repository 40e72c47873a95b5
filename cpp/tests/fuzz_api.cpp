// A libFuzzer target: any settings and any memory are safe, and all ways in give the same bytes.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "acutance.h"

namespace {

class Input {
 public:
  Input(const std::uint8_t* data, std::size_t size) : data_(data), size_(size) {}

  int byte() { return size_ == 0 ? 0 : data_[at_++ % size_]; }
  // Mostly `usual`, and now and then any bits at all.
  template <class T>
  T mostly(T usual) {
    if (byte() < 248) return usual;
    std::uint8_t bytes[sizeof(T)];
    for (std::uint8_t& each : bytes) each = static_cast<std::uint8_t>(byte());
    std::memcpy(&usual, bytes, sizeof usual);
    return usual;
  }
  std::int32_t below(int bound) { return mostly<std::int32_t>(byte() % bound); }
  double up_to(double most) { return mostly(most * byte() * byte() / (255 * 255)); }

 private:
  const std::uint8_t* data_;
  std::size_t size_;
  std::size_t at_ = 0;
};

using Bytes = std::vector<std::uint8_t>;

void require(bool holds) {
  if (!holds) std::abort();
}

acutance_settings settings_from(Input& in) {
  acutance_settings settings;
  acutance_defaults(&settings);
  settings.width = in.below(150);
  settings.height = in.below(40);
  settings.layout = in.below(9);
  settings.sample = in.below(4);
  settings.bits = in.mostly(8 + (in.byte() % 9));
  settings.channels = in.below(2);
  settings.filter = in.below(4);
  settings.rational = {in.up_to(12), in.up_to(5000), in.below(3)};
  settings.laplacian = {in.up_to(20), in.mostly(4 + (in.byte() & 4)), in.below(5)};
  settings.gaussian = {in.up_to(12), in.up_to(8) - 1, in.up_to(4),
                       in.byte() < 128 ? settings.gaussian.limit : in.up_to(99)};
  settings.matched = {in.up_to(4), in.up_to(40), in.up_to(3)};
  settings.range = in.below(2);
  settings.video = in.below(2);
  constexpr const char* kTexts[] = {"auto",
                                    "auto:effort=low,crispness=2",
                                    "auto:effort=high rational",
                                    "gaussian:sigma=2 laplacian",
                                    "matched:blur=1,noise=2 rational",
                                    "laplacian rational:light=linear",
                                    "auto:light=linear"};
  if (const int choice = in.byte() % 32; choice < 7) settings.text = kTexts[choice];
  return settings;
}

struct Frame {
  explicit Frame(const acutance_settings& settings) {
    constexpr std::size_t kChannels[] = {1, 3, 4, 2, 2, 1, 1, 1, 1};
    const auto add = [&](std::size_t samples, int rows) {
      strides.push_back(static_cast<std::ptrdiff_t>(samples << settings.sample));
      planes.emplace_back(strides.back() * rows);
    };
    add(settings.width * kChannels[settings.layout], settings.height);
    const int chroma_planes = std::clamp(settings.layout - ACUTANCE_UYVY, 0, 2);
    const int across = settings.layout == ACUTANCE_I444 ? settings.width : (settings.width + 1) / 2;
    const int down = settings.layout > ACUTANCE_I420 ? settings.height : (settings.height + 1) / 2;
    for (int i = 0; i < chroma_planes; ++i) {
      add(across * 2 / chroma_planes, down);
    }
  }

  std::vector<Bytes> planes;
  std::vector<std::ptrdiff_t> strides;
};

// Gives each call so many bytes less than it asks for.
struct Giver {
  std::size_t lacking;

  [[nodiscard]] Bytes memory_for(std::size_t needed) const {
    return Bytes(needed > lacking ? needed - lacking : 1);
  }
  [[nodiscard]] bool worked(acutance_status status) const {
    require(status == ACUTANCE_OK || (status == ACUTANCE_SMALL_MEMORY && lacking > 0));
    return status == ACUTANCE_OK;
  }
};

bool by_rows(const acutance_plan* plan, int height, Frame& frame, Giver giver) {
  Bytes state = giver.memory_for(acutance_rows_size(plan));
  acutance_rows* rows = nullptr;
  if (!giver.worked(acutance_rows_begin(plan, state.data(), state.size(), &rows))) return false;
  const auto row = [&](int y) { return frame.planes[0].data() + (y * frame.strides[0]); };
  for (int fed = 0, delay = acutance_delay(plan); fed < height + delay; ++fed) {
    std::int32_t y = 0;
    require(acutance_rows_push(rows, fed < height ? row(fed) : nullptr,
                               row(std::max(fed - delay, 0)), &y) == ACUTANCE_OK);
  }
  return true;
}

// False if the settings are refused. With no `bands` it goes row by row where it can, and else as a
// video in which each frame is the result of the one before.
bool sharpen(const acutance_settings& settings, Frame& frame, int bands, Giver giver) {
  std::size_t size = 0;
  if (acutance_plan_size(&settings, &size) != ACUTANCE_OK) return false;
  Bytes memory = giver.memory_for(size);
  const acutance_plan* plan = nullptr;
  if (!giver.worked(acutance_plan_build(&settings, memory.data(), memory.size(), &plan)))
    return false;

  const bool measures = settings.text != nullptr && settings.text[0] == 'a';
  if (bands == 0 && frame.planes.size() == 1 && !measures)
    return by_rows(plan, settings.height, frame, giver);
  const Frame before = frame;
  std::vector<acutance_source> sources;
  std::vector<acutance_target> targets;
  for (std::size_t i = 0; i < frame.planes.size(); ++i) {
    sources.push_back({(bands > 1 ? before : frame).planes[i].data(), frame.strides[i]});
    targets.push_back({frame.planes[i].data(), frame.strides[i]});
  }
  Bytes scratch = giver.memory_for(acutance_scratch_size(plan));
  bool is_good = true;
  for (int band = 0; is_good && band < bands; ++band) {
    is_good = giver.worked(acutance_run_band(plan, sources.data(), targets.data(), band, bands,
                                             scratch.data(), scratch.size()));
  }
  if (bands > 0) return is_good;

  Bytes kept = giver.memory_for(acutance_history_size(plan));
  acutance_history* history = nullptr;
  is_good = giver.worked(acutance_history_begin(plan, kept.data(), kept.size(), &history));
  const int frames = settings.video != 0 ? 3 : 1;
  for (int i = 0; is_good && i < frames; ++i) {
    is_good = giver.worked(acutance_run_next(plan, history, sources.data(), targets.data(),
                                             scratch.data(), scratch.size()));
  }
  return is_good;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(reinterpret_cast<const char*>(data), size);
  std::size_t at = 0;
  require(acutance_text_fault(text.c_str(), &at) == nullptr || at <= size);

  Input in(data, size);
  acutance_settings settings = settings_from(in);
  std::size_t plan_size = 0;
  if (acutance_plan_size(&settings, &plan_size) != ACUTANCE_OK) return 0;
  const bool is_slow = settings.filter == ACUTANCE_GAUSSIAN && settings.gaussian.sigma > 50;
  if (is_slow || settings.width > 4000 || settings.height > 100) return 0;

  const int bands = in.byte() % 5;
  const auto lacking = static_cast<std::size_t>(in.byte() < 224 ? 0 : in.byte() * in.byte());
  Frame fast(settings);
  for (Bytes& plane : fast.planes) {
    std::generate(plane.begin(), plane.end(), [&] { return in.byte(); });
  }
  Frame plain = fast;
  const bool ran = sharpen(settings, fast, bands, {lacking});
  settings.use_simd = 0;
  require(sharpen(settings, plain, bands == 0 && settings.video != 0 ? 0 : 1, {0}));
  // The bits of a NaN may differ.
  require(!ran || settings.sample >= ACUTANCE_F32 || fast.planes == plain.planes);
  return 0;
}
