// Each load, stage and store of each tier against the scalar one, on short rows of every width.
//
// A stage's input is what the stages before it have made, since only that is sure to be in range.
// So a step runs with a tap on each stage, and the first row that differs names the culprit.
#include <algorithm>
#include <cstdint>
#include <cstring>
#include <deque>
#include <set>
#include <string>
#include <vector>

#include "core/frame_filter.h"
#include "core/gaussian.h"
#include "core/row_engine.h"
#include "tests/cases.h"
#include "tests/harness.h"
#include "tests/picture.h"

namespace acutance::test {
namespace {

// Past two of the widest blocks, so that every tail follows none, one and two whole ones.
constexpr int kWidest = 132;
constexpr int kTallest = 24;

// Every row that was made, in order. Stage -1 is the load, and the one after the last the store.
struct Log {
  std::vector<std::byte> bytes;
  std::vector<std::pair<std::size_t, int>> ends;  // of each row, with its stage

  void add(int stage, const std::byte* row, std::size_t size) {
    bytes.insert(bytes.end(), row, row + size);
    ends.emplace_back(bytes.size(), stage);
  }
};

// Where x86 keeps the word of a sample: it widens the halves of each 16 bytes into two registers.
std::size_t lane_of(std::size_t sample, Tier tier) {
  if (tier == Tier::scalar || base_of(tier) == Tier::neon) return sample;
  const std::size_t lanes = std::size_t{8} << std::min(static_cast<int>(tier), 3);
  const std::size_t i = sample % lanes;
  return sample - i + (i / 8 % 2 * lanes / 2) + (i / 16 * 8) + (i % 8);
}

struct Tap {
  const Step* step;
  int index;
  Tier tier;
  Log* log;

  // What a stage carries shows in the next one's output.
  static void run(const StageRows& rows, const void* constants) {
    const auto& [step, index, tier, log] = *static_cast<const Tap*>(constants);
    const Stage& stage = step->stages[index];
    if (index == 0 && step->enlargement == nullptr) {
      log->add(-1, rows.input[0], rows.count * step->loaded_bytes);
    }
    stage.run(rows, stage.constants);
    for (int plane = 0; plane < stage.output.planes; ++plane) {
      const std::byte* row = rows.output + (plane * rows.output_plane);
      log->add(index, row, rows.count * stage.output.sample_bytes);
      std::byte* words = log->bytes.data() + log->bytes.size() - (2 * rows.count);
      for (std::size_t i = 0; stage.output.is_in_lane_order && i < rows.count; ++i) {
        std::memcpy(words + (2 * i), row + (2 * lane_of(i, tier)), 2);
      }
      if (stage.output.has_quads && base_of(tier) == Tier::neon) {
        for (std::size_t i = 0; i < 2 * rows.count; ++i) words[i] ^= std::byte{0x80};
      }
    }
  }
};

std::vector<const Step*> steps_of(const Plan& plan) {
  std::vector<const Step*> steps;
  for (const Step* step = plan.first_step; step != nullptr; step = step->next) {
    steps.push_back(step);
    if (step->beside() != nullptr) steps.push_back(step->beside());
  }
  return steps;
}

// A plan, whose steps can run on narrower and shorter pictures than it is for.
class Subject {
 public:
  Subject(const Format& format, const NamedChain& named, Tier tier)
      : filter_(format, chain_for(named, format), tier, 1),
        source_(filter_.plan().input),
        target_(filter_.plan().output()) {}

  [[nodiscard]] const Plan& plan() const { return filter_.plan(); }
  [[nodiscard]] const Step& step(int index) const { return *steps_of(plan()).at(index); }

  // Two frames give Auto its gains and an average.
  void show(Content content) {
    for (int frame = 0; plan().state_bytes > 0 && frame < 2; ++frame) {
      source_.draw(Content::soft, frame);
      source_.filter_into(target_, filter_, &history_);
    }
    source_.draw(content, 1);
  }

  // On the right end of a plane, where a row that is overrun faults or spoils the next.
  Log run(int step_index, int track_index, std::size_t count, int height) {
    Log log;
    Step own = step(step_index);
    std::deque<Tap> taps;
    std::vector<Stage> stages(own.stages, own.stages + own.stage_count);
    for (int i = 0; i < own.stage_count; ++i) {
      stages[i].run = Tap::run;
      stages[i].constants = &taps.emplace_back(Tap{&step(step_index), i, plan().tier, &log});
    }
    own.stages = stages.data();
    const Track& track = own.tracks[track_index];
    Geometry input = *own.input;
    const int top = input.planes[track.plane].height - height;
    input.planes[track.plane].height = height;
    own.input = &input;

    const std::size_t whole = input.planes[track.plane].row_bytes;
    const std::size_t bytes = whole * count / track.count;
    const auto end_of = [&](const Picture& picture, int y) {
      const std::size_t size =
          &picture == &source_ ? whole : step(step_index).output().planes[track.plane].row_bytes;
      return picture.plane(track.plane).row(y) + size - bytes;
    };
    const int last = step(step_index).output().planes[track.plane].height - 1;
    Enlargement cut = own.enlargement == nullptr ? Enlargement{} : *own.enlargement;
    cut.counts[track_index] = count;
    if (own.enlargement != nullptr) own.enlargement = &cut;

    Arena scratch(memory_, sizeof memory_);
    RowEngine engine(own, track, count, scratch);
    check(scratch.fits(), "too little scratch");
    const std::byte* state = plan().state_bytes > 0 ? history_.for_plan(plan()).state() : nullptr;
    const std::vector<float> beside(count, 0.25F);
    engine.start(0);
    for (int y = 0; y < height + own.delay; ++y) {
      engine.feed(y < height ? end_of(source_, top + y) : nullptr, {{}, state});
      if (y < own.delay) continue;
      std::byte* target = end_of(target_, last);
      engine.emit(y - own.delay, end_of(source_, top + y - own.delay), target,
                  {{}, state, reinterpret_cast<const std::byte*>(beside.data())});
      log.add(own.stage_count, target, bytes);
    }
    return log;
  }

 private:
  alignas(kAlignment) static inline std::byte memory_[1 << 20];

  FrameFilter filter_;
  OwnedHistory history_;
  Picture source_;
  Picture target_;
};

void expect_same(const Log& log, const Log& expected, int stages, const std::string& name) {
  if (log.bytes == expected.bytes) return;
  const auto at =
      static_cast<std::size_t>(std::mismatch(log.bytes.begin(), log.bytes.end(),
                                             expected.bytes.begin(), expected.bytes.end())
                                   .first -
                               log.bytes.begin());
  const int stage =
      std::upper_bound(log.ends.begin(), log.ends.end() - 1, std::pair{at, stages})->second;
  const std::string numbered = stage < stages ? "stage " + std::to_string(stage) : "the store";
  check(false, (stage < 0 ? "the load" : numbered) + " differs from scalar: " + name);
}

// Remembers which functions have been compared, and for how many samples to a pixel.
class Coverage {
 public:
  // Whether the track has any that have not.
  bool add(const Step& step, const Track& track) {
    const std::size_t before = seen_.size();
    seen_.emplace(address_of(track.load), 0);
    seen_.emplace(address_of(track.store), 0);
    for (int i = 0; i < step.stage_count; ++i) {
      seen_.emplace(address_of(step.stages[i].run), track.step > 1 ? 2 : 1);
    }
    return seen_.size() > before;
  }

 private:
  template <class Function>
  static std::uintptr_t address_of(Function function) {
    return reinterpret_cast<std::uintptr_t>(function);
  }

  std::set<std::pair<std::uintptr_t, int>> seen_;
};

void compare_track(std::deque<Subject>& subjects, int step, int index, Content content,
                   const std::string& name) {
  const Step& scalar = subjects[0].step(step);
  const Track& track = scalar.tracks[index];
  const int tallest = std::min(scalar.input->planes[track.plane].height, (2 * scalar.delay) + 1);
  const auto unit = static_cast<std::size_t>(track.step);
  for (std::size_t count = unit; count <= std::min<std::size_t>(track.count, kWidest);
       count += unit) {
    // The taps down are the same at every width, and the extremes need no more than one.
    const bool is_widest = count + unit > std::min<std::size_t>(track.count, kWidest);
    if (!is_widest && content != Content::noise) continue;
    const int height = is_widest ? tallest : std::min(tallest, 2);
    const Log expected = subjects[0].run(step, index, count, height);
    for (Subject& subject : subjects) {
      if (&subject == &subjects[0]) continue;
      const std::string which = name + ", " + name_of(subject.plan().tier);
      check(subject.step(step).stages[0].run != scalar.stages[0].run, "runs scalar code: " + which);
      expect_same(subject.run(step, index, count, height), expected, scalar.stage_count,
                  which + ", " + std::to_string(count) + " samples");
    }
  }
}

// The first format compares a filter at these settings; the others, whatever they add to that.
void compare_stages(const NamedChain& named, const std::vector<Format>& formats,
                    Coverage& coverage) {
  for (const Format& format : formats) {
    const FrameFilter best(format, chain_for(named, format), best_tier(), 1);
    std::vector<std::pair<int, int>> tracks;
    int index = 0;
    for (const Step* step : steps_of(best.plan())) {
      for (int i = 0; i < step->track_count; ++i) {
        if (coverage.add(*step, step->tracks[i]) || &format == formats.data())
          tracks.emplace_back(index, i);
      }
      ++index;
    }
    if (tracks.empty()) continue;
    std::deque<Subject> subjects;
    for (const Tier tier : tiers()) subjects.emplace_back(format, named, tier);
    for (int content = 0; content < kContents; ++content) {
      for (Subject& subject : subjects) subject.show(static_cast<Content>(content));
      for (const auto& [step, track] : tracks) {
        compare_track(subjects, step, track, static_cast<Content>(content),
                      named.name + ", step " + std::to_string(step) + ", " + describe(format));
      }
    }
  }
}

const Test each_stage("each load, stage and store, at every width", [] {
  if (tiers().size() == 1) return;
  Coverage coverage;
  const std::vector<Format> all = formats(kWidest, kTallest);
  for (const NamedChain& named : chains()) {
    if (named.chain.size() == 1 && light_of(named.chain[0]) == Light::encoded) {
      compare_stages(named, all, coverage);
    }
  }
  compare_stages({"auto over time", {for_video(Auto{})}}, all, coverage);
  for (const NamedChain& named : variants()) compare_stages(named, all, coverage);
});

}  // namespace
}  // namespace acutance::test
