// Loads and stores: from each pixel layout to a row of samples, and back.
//
// Most are plain loops, which the compiler vectorises for the tier. Luma from 8-bit colour is the
// common case that it does badly, so that one is written over the vector layer.
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "core/build.h"
#include "core/kernels.h"
#include "kernels/light/conversions.h"
#include "kernels/rows.h"
#include "kernels/samples.h"

namespace acutance::ACUTANCE_TIER {
namespace {

// S is the picture's sample type, and W the type that the stages work in.

constexpr std::size_t kShortRun = 32;

template <class S, class W, std::size_t kSpacing, std::size_t kOffset>
void load_spaced(const std::byte* pixels, std::byte* row, std::size_t count,
                 const Upcoming& /*upcoming*/) {
  if constexpr (std::is_same_v<S, W> && kSpacing == 1) {
    copy_row(samples<std::uint8_t>(pixels), samples<std::uint8_t>(row), count * sizeof(S));
  } else {
    const S* from = samples<S>(pixels);
    W* to = samples<W>(row);
    for (std::size_t i = 0; i < count; ++i) to[i] = from[(kSpacing * i) + kOffset];
  }
}

// Calls visit(start, size) along a row of pixels, and fetches one third of the upcoming rows. Most
// sizes are a constant, so that the visit is unrolled.
template <class S, class Visit>
void while_fetching(const Upcoming& upcoming, std::size_t third, std::size_t count, Visit visit) {
  const Upcoming share = upcoming.third(third, count);
  std::size_t start = 0;
  for (; start + kShortRun <= count; start += kShortRun) {
    fetch(share, static_cast<Index>(start), kShortRun * sizeof(S));
    visit(start, kShortRun);
  }
  visit(start, count - start);
}

template <class S, class W, std::size_t kChannels>
void write_luma(const S* __restrict from, W* __restrict to, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const S* pixel = from + (kChannels * i);
    const auto total = (pixel[0] + pixel[2]) + (2 * pixel[1]);
    if constexpr (std::is_integral_v<S>) {
      to[i] = static_cast<W>((total + 2) >> 2);
    } else {
      to[i] = total / 4;
    }
  }
}

template <class S, class W, std::size_t kChannels>
ACUTANCE_KERNEL void load_luma(const std::byte* pixels, std::byte* row, std::size_t count,
                               const Upcoming& upcoming) {
  while_fetching<S>(upcoming, 0, count, [&](std::size_t start, std::size_t size) {
    write_luma<S, W, kChannels>(samples<S>(pixels) + (kChannels * start), samples<W>(row) + start,
                                size);
  });
}

template <class S, class W>
void store_every(const StoreRows& rows) {
  const W* result = samples<W>(rows.result);
  S* to = samples<S>(rows.target);
  const std::size_t count = rows.count;
  const int peak = rows.peak;
  for (std::size_t i = 0; i < count; ++i) to[i] = to_sample<S>(result[i], peak);
}

// As narrow as the lanes.
template <class S>
using Counter = std::conditional_t<sizeof(S) <= 2, S, std::uint32_t>;

// The target may be the source, which would stop the compiler from vectorising a direct merge.
template <class S, class W, std::size_t kOffset>
ACUTANCE_KERNEL void store_alternate(const StoreRows& rows) {
  for (std::size_t start = 0; start < rows.count; start += kRun) {
    const std::size_t size = rows.count - start < kRun ? rows.count - start : kRun;
    const W* result = samples<W>(rows.result) + start;
    const S* from = samples<S>(rows.source) + (2 * start);
    S merged[2 * kRun];
    for (std::size_t i = 0; i < size; ++i) {
      merged[2 * i] = merged[(2 * i) + 1] = to_sample<S>(result[i], rows.peak);
    }
    Counter<S> place = 0;
    for (std::size_t k = 0; k < 2 * size; ++k, ++place) {
      const S before = from[k];
      merged[k] = place % 2 == kOffset ? merged[k] : before;
    }
    std::memcpy(samples<S>(rows.target) + (2 * start), merged, 2 * size * sizeof(S));
  }
}

// Writes colour_at(k) for `size` samples of whole pixels, and copies each fourth channel. Every
// sample is treated alike, so that the vectoriser has no channels to pull apart.
template <std::size_t kChannels, class S, class ColourAt>
void write_colours(const S* from, S* to, std::size_t size, ColourAt colour_at) {
  Counter<S> channel = 0;
  for (std::size_t k = 0; k < size; ++k, ++channel) {
    const S colour = colour_at(k);
    const S before = from[k];
    to[k] = kChannels == 4 && channel % 4 == 3 ? before : colour;
  }
}

template <class S, class W>
ACUTANCE_KERNEL void store_three_of_four(const StoreRows& rows) {
  const W* result = samples<W>(rows.result);
  const int peak = rows.peak;
  write_colours<4>(samples<S>(rows.source), samples<S>(rows.target), rows.count,
                   [&](std::size_t k) { return to_sample<S>(result[k], peak); });
}

// The correction is rounded before it is added, so all three channels move by the same step.
template <class S, class W, std::size_t kChannels>
ACUTANCE_KERNEL void store_luma(const StoreRows& rows) {
  using Step = std::conditional_t<kRounds<S, W>, int, W>;
  const int peak = rows.peak;
  while_fetching<S>(*rows.upcoming, 2, rows.count, [&, rows](std::size_t start, std::size_t size) {
    const W* result = samples<W>(rows.result) + start;
    const W* luma = samples<W>(rows.original) + start;
    Step steps[kShortRun * kChannels];
    for (std::size_t i = 0; i < size; ++i) {
      Step step{};
      if constexpr (kRounds<S, W>) {
        step = rounded(result[i]) - static_cast<Step>(luma[i]);
      } else {
        step = result[i] - luma[i];
      }
      for (std::size_t c = 0; c < kChannels; ++c) steps[(kChannels * i) + c] = step;
    }

    const S* from = samples<S>(rows.source) + (kChannels * start);
    S* to = samples<S>(rows.target) + (kChannels * start);
    write_colours<kChannels>(from, to, kChannels * size, [&](std::size_t k) {
      if constexpr (kRounds<S, W>) {
        return static_cast<S>(bounded(from[k] + steps[k], 0, peak));
      } else {
        return from[k] + steps[k];
      }
    });
  });
}

template <class S, class W, std::size_t kChannels>
void load_colour(const std::byte* pixels, std::byte* row, std::size_t count,
                 const Upcoming& /*upcoming*/) {
  const S* from = samples<S>(pixels);
  W* to = samples<W>(row);
  for (std::size_t i = 0; i < count / 2; ++i) {
    const S* pixel = from + (kChannels * i);
    to[2 * i] = static_cast<W>(pixel[0] - pixel[1]);
    to[(2 * i) + 1] = static_cast<W>(pixel[2] - pixel[1]);
  }
}

// The second channel moves against the other two, so that the luma stays.
template <class S, class W, std::size_t kChannels>
ACUTANCE_KERNEL void store_colour(const StoreRows& rows) {
  const int peak = rows.peak;
  for (std::size_t start = 0; start < rows.count / 2; start += kRun) {
    const std::size_t size = (rows.count / 2) - start < kRun ? (rows.count / 2) - start : kRun;
    const W* result = samples<W>(rows.result) + (2 * start);
    const W* original = samples<W>(rows.original) + (2 * start);
    W steps[kRun * kChannels];
    for (std::size_t i = 0; i < size; ++i) {
      const W first = result[2 * i] - original[2 * i];
      const W third = result[(2 * i) + 1] - original[(2 * i) + 1];
      const W second = (first + third) / -4;
      W* step = steps + (kChannels * i);
      step[0] = first + second;
      step[1] = second;
      step[2] = third + second;
      if constexpr (kChannels == 4) step[3] = 0;
    }
    const S* from = samples<S>(rows.source) + (kChannels * start);
    write_colours<kChannels>(from, samples<S>(rows.target) + (kChannels * start), kChannels * size,
                             [&](std::size_t k) { return to_sample<S>(from[k] + steps[k], peak); });
  }
}

// Calls visit(i, pixels) for the vectors of a row of 8-bit colour, and reads none past its end.
template <int kChannels, class Visit>
void read_pixels(const std::byte* row, std::size_t count, Visit visit) {
  const auto* from = samples<std::uint8_t>(row);
  const std::size_t whole = count - (count % kLanes);
  for (std::size_t i = 0; i < whole; i += kLanes)
    visit(i, load_pixels<kChannels>(from + (kChannels * i)));
  if (whole < count) {
    std::uint8_t tail[kChannels * kLanes] = {};
    std::memcpy(tail, from + (kChannels * whole), kChannels * (count - whole));
    visit(whole, load_pixels<kChannels>(tail));
  }
}

// The same, and stores the pixels that change(i, pixels) gives.
template <int kChannels, class Change>
void change_pixels(const StoreRows& rows, std::size_t count, Change change) {
  auto* to = samples<std::uint8_t>(rows.target);
  read_pixels<kChannels>(rows.source, count, [&](std::size_t i, const Pixels<kChannels>& pixels) {
    std::uint8_t tail[kChannels * kLanes];
    const bool is_whole = i + kLanes <= count;
    store_pixels(is_whole ? to + (kChannels * i) : tail, change(i, pixels));
    if (!is_whole) std::memcpy(to + (kChannels * i), tail, kChannels * (count - i));
  });
}

template <int kChannels>
ACUTANCE_KERNEL void load_luma_fixed(const std::byte* pixels, std::byte* row, std::size_t count,
                                     const Upcoming& /*upcoming*/) {
  read_pixels<kChannels>(pixels, count, [&](std::size_t i, const Pixels<kChannels>& colour) {
    // Exactly (c0 + 2 c1 + c2 + 2) >> 2.
    store(samples<std::uint8_t>(row) + i,
          average_up(average_down(channel<0>(colour), channel<2>(colour)), channel<1>(colour)));
  });
}

// The result holds corrections: see Finish::keep.
template <int kChannels>
ACUTANCE_KERNEL void store_luma_fixed(const StoreRows& rows) {
  const auto* corrections = samples<std::int16_t>(rows.result);
  change_pixels<kChannels>(rows, rows.count, [&](std::size_t i, Pixels<kChannels> colour) {
    const I16 correction = load_block(corrections + i);
    const auto up = as_grey<kChannels>(narrow_saturated(correction));
    const auto down = as_grey<kChannels>(narrow_saturated(splat(std::int16_t{0}) - correction));
    for (int part = 0; part < kChannels; ++part) {
      colour.parts[part] =
          subtract_saturated(add_saturated(colour.parts[part], up.parts[part]), down.parts[part]);
    }
    return colour;
  });
}

template <int kChannels>
ACUTANCE_KERNEL void load_colour_fixed(const std::byte* pixels, std::byte* row, std::size_t count,
                                       const Upcoming& /*upcoming*/) {
  read_pixels<kChannels>(pixels, count / 2, [&](std::size_t i, const Pixels<kChannels>& colour) {
    const I16 second = widen(channel<1>(colour));
    store_woven(samples<std::int16_t>(row) + (2 * i), widen(channel<0>(colour)) - second,
                widen(channel<2>(colour)) - second);
  });
}

// The result holds the changes to the two differences, in quarters of a code.
template <int kChannels>
ACUTANCE_KERNEL void store_colour_fixed(const StoreRows& rows) {
  const auto* changes = samples<std::int16_t>(rows.result);
  change_pixels<kChannels>(
      rows, rows.count / 2, [&](std::size_t i, const Pixels<kChannels>& colour) {
        I16 first;
        I16 third;
        load_woven(changes + (2 * i), first, third);
        const I16 second = splat(std::int16_t{0}) - first - third;  // in sixteenths
        const auto moved = [](U8 x, I16 step) {
          return add_saturated(x, multiply_q15(step, splat(std::int16_t{2048})));
        };
        U8 channels[kChannels] = {moved(channel<0>(colour), shift_left<2>(first) + second),
                                  moved(channel<1>(colour), second),
                                  moved(channel<2>(colour), shift_left<2>(third) + second)};
        if constexpr (kChannels == 4) channels[3] = channel<3>(colour);
        return pixels_of(channels);
      });
}

template <class S, class W, int kChannels>
void connect_luma(Track& track) {
  if constexpr (std::is_integral_v<W>) {
    track.load = load_luma_fixed<kChannels>;
    track.store = store_luma_fixed<kChannels>;
  } else {
    track.shares_fetching = true;
    track.load = load_luma<S, W, kChannels>;
    track.store = store_luma<S, W, kChannels>;
  }
}

// Colour differences take words in fixed point, and doubles only if the samples do.
template <class S, class W, int kChannels>
void connect_colour([[maybe_unused]] Track& track) {
  if constexpr (std::is_integral_v<W>) {
    if constexpr (kIsBuilt<Auto>) {
      track.load = load_colour_fixed<kChannels>;
      track.store = store_colour_fixed<kChannels>;
    }
  } else if constexpr (std::is_same_v<W, light::LightOf<S>> && sizeof(S) > 1) {
    track.load = load_colour<S, W, kChannels>;
    track.store = store_colour<S, W, kChannels>;
  }
}

// Gives a track the load and the store for its pick.
template <class S, class W>
void connect(Track& track) {
  switch (track.pick) {
    case Pick::every:
      track.load = load_spaced<S, W, 1, 0>;
      if constexpr (!std::is_same_v<S, W>) track.store = store_every<S, W>;
      break;
    case Pick::even:
      track.load = load_spaced<S, W, 2, 0>;
      track.store = store_alternate<S, W, 0>;
      break;
    case Pick::odd:
      track.load = load_spaced<S, W, 2, 1>;
      track.store = store_alternate<S, W, 1>;
      break;
    case Pick::three_of_four:
      track.load = load_spaced<S, W, 1, 0>;
      track.store = store_three_of_four<S, W>;
      break;
    case Pick::luma_of_three: connect_luma<S, W, 3>(track); break;
    case Pick::luma_of_four: connect_luma<S, W, 4>(track); break;
    case Pick::colour_of_three: connect_colour<S, W, 3>(track); break;
    case Pick::colour_of_four: connect_colour<S, W, 4>(track); break;
  }
}

template <class S, class W>
void connect_as(Step& step) {
  const Pick pick = step.tracks[0].pick;
  const bool is_colour = pick == Pick::colour_of_three || pick == Pick::colour_of_four;
  step.loaded_bytes = std::is_integral_v<W> && is_colour ? sizeof(std::int16_t) : sizeof(W);
  step.block_samples = std::is_integral_v<W> ? kLanes : kRealLanes<W>;
  for (int i = 0; i < step.track_count; ++i) connect<S, W>(step.tracks[i]);
}

template <class W>
void connect_reals(Step& step, Sample sample) {
  switch (sample) {
    case Sample::u8: connect_as<std::uint8_t, W>(step); break;
    case Sample::u16: connect_as<std::uint16_t, W>(step); break;
    default: connect_as<W, W>(step);
  }
}

void connect_step(Step& step, [[maybe_unused]] Sample sample) {
  if (step.arithmetic == Arithmetic::fixed) {
    connect_as<std::uint8_t, std::uint8_t>(step);
  } else if constexpr (kHasFloatingPoint) {
    (step.arithmetic == Arithmetic::f32 ? connect_reals<float> : connect_reals<double>)(step,
                                                                                        sample);
  }
}

}  // namespace
}  // namespace acutance::ACUTANCE_TIER

template <>
acutance::PixelKernels acutance::pixel_kernels<acutance::Tier::ACUTANCE_TIER>() {
  using namespace ACUTANCE_TIER;
  if constexpr (kHasFloatingPoint) return {connect_step, light::plain, light::curved};
  return {connect_step, nullptr, nullptr};
}
