// Four floats or doubles, on every tier alike: a pixel's channels, or some of a filter's taps.
#pragma once

#include <cstring>

namespace acutance::ACUTANCE_TIER {

template <class T>
struct Lanes {
  T v[4];

  T operator[](int i) const { return v[i]; }
  Lanes operator+(Lanes b) const { return {v[0] + b[0], v[1] + b[1], v[2] + b[2], v[3] + b[3]}; }
  Lanes operator-(Lanes b) const { return {v[0] - b[0], v[1] - b[1], v[2] - b[2], v[3] - b[3]}; }
  Lanes operator*(Lanes b) const { return {v[0] * b[0], v[1] * b[1], v[2] * b[2], v[3] * b[3]}; }
};

template <class T>
struct FourOf {
  using type = Lanes<T>;
};
#ifdef ACUTANCE_GNU_EXTENSIONS
template <>
struct FourOf<float> {
  using type [[gnu::vector_size(4 * sizeof(float))]] = float;
};
#endif

template <class T>
using Four = typename FourOf<T>::type;

template <class T>
Four<T> load_four(const T* from) {
  Four<T> four;
  std::memcpy(&four, from, sizeof four);
  return four;
}
template <class T>
void store_four(T* to, Four<T> four) {
  std::memcpy(to, &four, sizeof four);
}
template <class T>
Four<T> four_times(T value) {
  return Four<T>{value, value, value, value};
}

// The sum of each one's lanes.
template <class T>
Four<T> sums_of(Four<T> a, Four<T> b, Four<T> c, Four<T> d) {
  const Four<T> first = Four<T>{a[0], b[0], a[1], b[1]} + Four<T>{a[2], b[2], a[3], b[3]};
  const Four<T> second = Four<T>{c[0], d[0], c[1], d[1]} + Four<T>{c[2], d[2], c[3], d[3]};
  return Four<T>{first[0], first[1], second[0], second[1]} +
         Four<T>{first[2], first[3], second[2], second[3]};
}

}  // namespace acutance::ACUTANCE_TIER
