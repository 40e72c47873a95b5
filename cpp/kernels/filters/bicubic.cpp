// Enlarges with the Catmull-Rom cubic, across and then down. A sample at distance t weighs
//
//   1.5 t^3 - 2.5 t^2 + 1           up to 1
//   -0.5 t^3 + 2.5 t^2 - 4 t + 2    from 1 to 2
#include <cstddef>

#include "kernels/planning.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::bicubic {
namespace {

// For one output: the input at or before it, and the weights of those 1 before, and 1 and 2 after.
// They apply to differences from that input, which leaves flat areas exactly as they are.
template <class T>
struct Phase {
  int index;
  T before, after, second_after;

  Phase(const Mapping& mapping, int output) : index(mapping.index(output)) {
    const double t = mapping.position(output) - index;
    before = static_cast<T>(-0.5 * t * (1 - t) * (1 - t));
    after = static_cast<T>(t * (0.5 + (t * (2 - (1.5 * t)))));
    second_after = static_cast<T>(-0.5 * t * t * (1 - t));
  }
};

// Each is for the luma of YUV, and then for any other samples.
template <class T>
struct Constants {
  const Phase<T>* across[2];
  Mapping down[2];
  bool is_yuv;

  [[nodiscard]] int kind_of(const StageRows& rows) const {
    return is_yuv && rows.plane == 0 && rows.step == 1 ? 0 : 1;
  }
};

template <class T>
ACUTANCE_KERNEL void across_row(const StageRows& rows, const void* given) {
  const auto& constants = constants_of<Constants<T>>(given);
  const Phase<T>* phase = constants.across[constants.kind_of(rows)];
  const T* from = samples<T>(rows.input[0]);
  T* to = samples<T>(rows.output);
  with_step(rows, [&](Index step) {
    for (const T* end = to + rows.count; to != end; ++phase) {
      for (const T *at = from + (phase->index * step), *next = at + step; at != next; ++at) {
        const T x = *at;
        *to++ = x + ((phase->before * (at[-step] - x)) + (phase->after * (at[step] - x)) +
                     (phase->second_after * (at[2 * step] - x)));
      }
    }
  });
}

template <class T>
ACUTANCE_KERNEL void down_row(const StageRows& rows, const void* given) {
  const auto& constants = constants_of<Constants<T>>(given);
  const Phase<T> phase(constants.down[constants.kind_of(rows)], rows.y);
  const T* const from[] = {samples<T>(rows.input[-1]), samples<T>(rows.input[0]),
                           samples<T>(rows.input[1]), samples<T>(rows.input[2])};
  write_reals<T>(rows, [&](Index i) {
    const Real<T> x = load(from[1] + i);
    const auto term = [&](T weight, int k) { return splat(weight) * (load(from[1 + k] + i) - x); };
    return x + (term(phase.before, -1) + term(phase.after, 1) + term(phase.second_after, 2));
  });
}

// The two cover the same extent, and have their samples at the same site in their cells.
Mapping mapping_between(int input, int output, double site) {
  const double scale = static_cast<double>(input) / output;
  return {scale, (site * scale) - site};
}

// The pixels across and down of a format's last track, which is its chroma if it has any.
struct Extent {
  int width, height;

  explicit Extent(const Geometry& geometry) {
    const Step step = step_for(geometry.format, Part::all);
    const Track& last = step.tracks[step.track_count - 1];
    width = static_cast<int>(last.count / last.step);
    height = geometry.planes[last.plane].height;
  }
};

ACUTANCE_PLANNING void build(const Bicubic& settings, Builder& builder) {
  const Format& input = builder.format();
  Format format = input;
  format.width = settings.width;
  format.height = settings.height;
  const Geometry output = geometry_of(format);
  const Extent from(builder.geometry());
  const Extent to(output);

  const bool is_yuv = input.layout > Layout::rgba;
  const Mapping luma_down = mapping_between(input.height, format.height, 0.5);
  // Packed YUV has both on the same rows.
  const Mapping other_down = is_yuv && output.plane_count == 1
                                 ? luma_down
                                 : mapping_between(from.height, to.height, settings.site_down);
  builder.start_enlarging(
      {output, {is_yuv ? luma_down : other_down, other_down, other_down}, {}, 0});

  builder.in_floating_point(8, [&](auto type) {
    using T = typename decltype(type)::type;
    const auto phases = [&](int narrow, int wide, double site) {
      const Mapping mapping = mapping_between(narrow, wide, site);
      return builder.keep_each(wide, [&](int x) { return Phase<T>(mapping, x); });
    };
    const auto* luma_across = is_yuv ? phases(input.width, format.width, 0.5) : nullptr;
    const auto* other_across = phases(from.width, to.width, settings.site_across);
    const auto* kept =
        builder.keep(Constants<T>{{luma_across, other_across}, {luma_down, other_down}, is_yuv});
    builder.set_stages<2>({{across_row<T>, kept, Radius{2, 0}, kReals<T>},
                           {down_row<T>, kept, Radius{0, 2}, kReals<T>}});
  });
}

}  // namespace
}  // namespace acutance::ACUTANCE_TIER::bicubic

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Bicubic& settings,
                                                                          Builder& builder) {
  using namespace ACUTANCE_TIER::bicubic;
  build(settings, builder);
}
