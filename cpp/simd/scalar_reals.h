// One lane of floating point: the rest of the definition in scalar.h.
#pragma once

#include <cstddef>

namespace acutance::ACUTANCE_TIER {

// Floats and doubles, in memory order. Each operation is one correctly rounded IEEE operation:
// no fused multiply-add and no estimates, which would differ between tiers.

template <class T>
struct Real {
  T v;
};

template <class T>
inline constexpr std::size_t kRealLanes = 1;

inline Real<float> splat(float value) { return {value}; }
inline Real<double> splat(double value) { return {value}; }
inline Real<float> load(const float* from) { return {*from}; }
inline Real<double> load(const double* from) { return {*from}; }
template <class T>
void store(T* to, Real<T> a) {
  *to = a.v;
}
template <class T>
Real<T> operator+(Real<T> a, Real<T> b) {
  return {a.v + b.v};
}
template <class T>
Real<T> operator-(Real<T> a, Real<T> b) {
  return {a.v - b.v};
}
template <class T>
Real<T> operator*(Real<T> a, Real<T> b) {
  return {a.v * b.v};
}
template <class T>
Real<T> operator/(Real<T> a, Real<T> b) {
  return {a.v / b.v};
}
// The sign of a zero or a NaN is the tier's own.
template <class T>
Real<T> magnitude(Real<T> a) {
  return {a.v < 0 ? -a.v : a.v};
}
// In these three, a NaN in `a` comes through. The bound is never NaN.
template <class T>
Real<T> min(Real<T> a, Real<T> bound) {
  return bound.v < a.v ? bound : a;
}
template <class T>
Real<T> max(Real<T> a, Real<T> bound) {
  return bound.v > a.v ? bound : a;
}
template <class T>
Real<T> zero_within(Real<T> a, Real<T> bound) {
  return a.v <= bound.v && -a.v <= bound.v ? Real<T>{0} : a;
}

}  // namespace acutance::ACUTANCE_TIER
