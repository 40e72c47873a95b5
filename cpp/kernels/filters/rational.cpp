// Ramponi and Polesel's rational unsharp mask. On each axis, with a and b the neighbours of x:
//
//   z = 2x - a - b     g = (a - b)^2     c = 2 g0 g / (g^2 + g0^2)
//   y = x + amount * (the sum of z c over the axes)
#include <cstdint>

#include "kernels/folding.h"
#include "kernels/planning.h"
#include "kernels/rows.h"

namespace acutance::ACUTANCE_TIER::rational {
namespace {

template <Axes kAxes>
constexpr int kAxisCount = kAxes == Axes::xy ? 2 : 1;

// The rows of a and of b, for each axis in use.
template <Axes kAxes, class T>
struct Neighbours {
  const T* a[kAxisCount<kAxes>];
  const T* b[kAxisCount<kAxes>];

  explicit Neighbours(const StageRows& rows) {
    if constexpr (kAxes != Axes::y) {
      a[0] = samples<T>(rows.input[0]) - rows.step;
      b[0] = samples<T>(rows.input[0]) + rows.step;
    }
    if constexpr (kAxes != Axes::x) {
      a[kAxisCount<kAxes> - 1] = samples<T>(rows.input[-1]);
      b[kAxisCount<kAxes> - 1] = samples<T>(rows.input[1]);
    }
  }
};

// c depends on |a - b| alone, so for bytes it is a table.
template <class Weights>
struct FixedConstants {
  Weights c;            // 15 fraction bits
  std::int16_t amount;  // 10 fraction bits
};

// With an exact table, the error in codes for each unit of amount.
constexpr double kRoundingError = 1.0 / 21;
constexpr double kMaxFixedAmount = 8;

// Odd, so that the last rounding meets no ties, and a little large: the table makes up for it.
std::int16_t fixed_amount(const Rational& settings) {
  return static_cast<std::int16_t>((ceiling(settings.amount * 1024) + 1) | 1);
}

// The rows that a folded table may keep. Fewer are faster.
constexpr int kFewRows = 4;
constexpr int kMoreRows = 6;

// The most folded table that still keeps every possible result within one code.
void fit_table(const Rational& settings, Fold& fold) {
  constexpr int kSide = Fold::kSide;
  const double peak = 32768 * (settings.amount * 1024 / fixed_amount(settings));
  const double g0 = settings.g0;
  folding::Words c;
  for (int distance = 0; distance < 256; ++distance) {
    const double g = distance * distance;
    c[distance / kSide][distance % kSide] = nearest_word(peak * 2 * g0 * g / ((g * g) + (g0 * g0)));
  }

  const auto will_do = [&] {
    for (int distance = 0; distance < 256; ++distance) {
      const int exact = c[distance / kSide][distance % kSide];
      const double c_error = magnitude(fold.at(distance) - exact);
      const int largest_z = 510 - distance;
      const double table_error = 2 * largest_z * c_error * fixed_amount(settings) * 0x1p-25;
      if (table_error + (kRoundingError * settings.amount) > 0.98) return false;
    }
    return true;
  };
  constexpr int kRowChoices[] = {kFewRows, kMoreRows};
  for (const int rows : kRowChoices) {
    for (int scale = 2; scale >= 1; --scale) {
      folding::fit(c, rows, scale, fold);
      if (will_do()) return;
    }
  }
  folding::keep_whole(c, fold);
}

template <Axes kAxes, Finish kFinish, class Weights>
ACUTANCE_KERNEL void fixed_row(const StageRows& rows, const void* constants) {
  constexpr int kCount = kAxisCount<kAxes>;
  const Weights* table = &constants_of<FixedConstants<Weights>>(constants).c;
  const I16 amount = splat(constants_of<FixedConstants<Weights>>(constants).amount);
  const Neighbours<kAxes, std::uint8_t> rows_of(rows);

  write_corrected<kFinish>(rows, [&](Index i, U8 x) {
    U8 distances[kCount];
    for (int axis = 0; axis < kCount; ++axis) {
      distances[axis] = distance(load(rows_of.a[axis] + i), load(rows_of.b[axis] + i));
    }
    I16 c[kCount];
    look_up(*table, distances, c);

    // z and the total have 5 fraction bits: two axes of at most 510 just fit.
    I16 total = splat(std::int16_t{0});
    for (int axis = 0; axis < kCount; ++axis) {
      const I16 z = widen<6>(x) - sum<5>(load(rows_of.a[axis] + i), load(rows_of.b[axis] + i));
      total = total + multiply_q15(z, c[axis]);
    }
    return multiply_q15(total, amount);
  });
}

// When g^2 overflows, c is zero, as it should be. So floats are right up to differences of 1e19.
template <class T>
struct RealConstants {
  T gain;  // 2 g0 amount
  T g0_squared;
};

template <Axes kAxes, class T>
ACUTANCE_KERNEL void real_row(const StageRows& rows, const void* constants) {
  const Real<T> gain = splat(constants_of<RealConstants<T>>(constants).gain);
  const Real<T> g0_squared = splat(constants_of<RealConstants<T>>(constants).g0_squared);
  const T* level = samples<T>(rows.input[0]);
  const Neighbours<kAxes, T> rows_of(rows);

  write_reals<T>(rows, [&](Index i) {
    const Real<T> x = load(level + i);
    const auto term = [&](int axis) {
      const Real<T> a = load(rows_of.a[axis] + i);
      const Real<T> b = load(rows_of.b[axis] + i);
      const Real<T> z = (x + x) - (a + b);
      const Real<T> g = (a - b) * (a - b);
      return z * (g / ((g * g) + g0_squared));
    };
    Real<T> total = term(0);
    if constexpr (kAxes == Axes::xy) total = total + term(1);
    return x + (gain * total);
  });
}

template <Axes kAxes>
ACUTANCE_PLANNING void build(const Rational& settings, Builder& builder) {
  const Radius radius{kAxes == Axes::y ? 0 : 1, kAxes == Axes::x ? 0 : 1};

  if (builder.has_bytes() && settings.amount <= kMaxFixedAmount) {
    Fold fold;
    fit_table(settings, fold);
    const auto with_table = [&](auto type) {
      using Weights = typename decltype(type)::type;
      auto* constants = builder.reserve<FixedConstants<Weights>>(1);
      if (constants != nullptr) {
        fill((new (constants) FixedConstants<Weights>)->c, fold);
        constants->amount = fixed_amount(settings);
      }
      builder.in_fixed_point([&](auto finish) {
        constexpr Finish kFinish = decltype(finish)::value;
        builder.set_stage(
            {fixed_row<kAxes, kFinish, Weights>, constants, radius, kFinished<kFinish>});
      });
    };
    switch (fold.rows) {
      case kFewRows: with_table(Type<FoldedTable<kFewRows>>{}); break;
      case kMoreRows: with_table(Type<FoldedTable<kMoreRows>>{}); break;
      default: with_table(Type<Table>{});
    }
    return;
  }

  const double g0 = settings.g0 * builder.level_scale() * builder.level_scale();
  builder.in_floating_point(1 + (30 * settings.amount), [&](auto type) {
    using T = typename decltype(type)::type;
    const RealConstants<T> constants{static_cast<T>(2 * g0 * settings.amount),
                                     static_cast<T>(g0 * g0)};
    builder.set_stage({real_row<kAxes, T>, builder.keep(constants), radius, kReals<T>});
  });
}

}  // namespace
}  // namespace acutance::ACUTANCE_TIER::rational

template <>
ACUTANCE_PLANNING void acutance::add_steps<acutance::Tier::ACUTANCE_TIER>(const Rational& settings,
                                                                          Builder& builder) {
  using namespace ACUTANCE_TIER::rational;
  switch (settings.axes) {
    case Axes::xy: build<Axes::xy>(settings, builder); break;
    case Axes::x: build<Axes::x>(settings, builder); break;
    case Axes::y: build<Axes::y>(settings, builder); break;
  }
}
