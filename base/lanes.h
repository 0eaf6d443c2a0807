#pragma once

#include "base/tensors.h"

#include <cstring>

namespace fissura {

/// The values of one quantity at four points, which the processor works on at once. Use it inside `vectorised`.
class alignas(32) Lanes {
public:
  static constexpr unsigned size = 4;

  Lanes(double value = 0) : values{value, value, value, value} {}
  /// Not defaulted: a trivial type would be passed in registers by some functions and in memory by others.
  Lanes(const Lanes &other) : values(other.values) {} // NOLINT(modernize-use-equals-default)
  Lanes &operator=(const Lanes &) = default;
  ~Lanes() = default;

  /// From `value(lane)`.
  template <typename Function>
  static Lanes of(const Function &value) {
    return Lanes(Register{value(0U), value(1U), value(2U), value(3U)});
  }
  static Lanes load(const double *first) {
    Lanes loaded;
    std::memcpy(&loaded.values, first, sizeof(Register));
    return loaded;
  }
  static Lanes load(const float *first) {
    return of([&](unsigned lane) -> double { return first[lane]; });
  }
  void store(double *first) const { std::memcpy(first, &values, sizeof(Register)); }

  double operator[](unsigned lane) const { return values[lane]; }
  double sum() const { return values[0] + values[2] + (values[1] + values[3]); }
  double largest() const { return std::max(std::max(values[0], values[2]), std::max(values[1], values[3])); }

  friend Lanes operator-(const Lanes &a) { return Lanes(-a.values); }
  friend Lanes operator+(const Lanes &a, const Lanes &b) { return Lanes(a.values + b.values); }
  friend Lanes operator-(const Lanes &a, const Lanes &b) { return Lanes(a.values - b.values); }
  friend Lanes operator*(const Lanes &a, const Lanes &b) { return Lanes(a.values * b.values); }
  friend Lanes operator/(const Lanes &a, const Lanes &b) { return Lanes(a.values / b.values); }
  Lanes &operator+=(const Lanes &other) { return *this = *this + other; }
  Lanes &operator-=(const Lanes &other) { return *this = *this - other; }
  Lanes &operator*=(const Lanes &other) { return *this = *this * other; }

  /// a < b ? then : otherwise, lane by lane.
  friend Lanes if_less(const Lanes &a, const Lanes &b, const Lanes &then, const Lanes &otherwise) {
    return Lanes(a.values < b.values ? then.values : otherwise.values);
  }
  friend Lanes min(const Lanes &a, const Lanes &b) { return if_less(a, b, a, b); }
  friend Lanes max(const Lanes &a, const Lanes &b) { return if_less(b, a, a, b); }
  friend Lanes abs(const Lanes &a) { return max(a, -a); }
  friend Lanes square(const Lanes &a) { return a * a; }
  friend Lanes sqrt(const Lanes &a) {
    return of([&](unsigned lane) { return std::sqrt(a[lane]); });
  }
  friend Lanes pow(const Lanes &a, double exponent) {
    return of([&](unsigned lane) { return std::pow(a[lane], exponent); });
  }

private:
  using Register = double __attribute__((vector_size(size * sizeof(double))));
  explicit Lanes(const Register &values) : values(values) {}

  Register values;
};

} // namespace fissura

template <>
struct dealii::EnableIfScalar<fissura::Lanes> {
  using type = fissura::Lanes;
};

namespace fissura {

/// Formulas that serve one point and four are templates on the `Number`, which is double or Lanes.
template <typename Number>
using VecOf = dealii::Tensor<1, 3, Number>;
template <typename Number>
using MatOf = dealii::Tensor<2, 3, Number>;
using LaneVec = VecOf<Lanes>;
using LaneMat = MatOf<Lanes>;

/// A scalar function at four points.
struct LaneFunction {
  Lanes value;
  LaneVec gradient;
};

inline double if_less(double a, double b, double then, double otherwise) { return a < b ? then : otherwise; }

inline LaneVec vec(const Lanes &x, const Lanes &y, const Lanes &z = 0) {
  LaneVec v;
  v[0] = x;
  v[1] = y;
  v[2] = z;
  return v;
}

inline LaneVec cross(const LaneVec &a, const LaneVec &b) {
  return vec(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
}
inline LaneVec unit(const LaneVec &v) { return (1 / sqrt(v * v)) * v; }
inline LaneVec reject(const LaneVec &v, const LaneVec &direction) { return v - (v * direction) * direction; }

inline Vec in_lane(const LaneVec &v, unsigned lane) { return vec(v[0][lane], v[1][lane], v[2][lane]); }

/// From `value(lane)`, which gives a reference to a Vec or to a Mat.
template <typename Function>
LaneVec lane_vec(const Function &value) {
  const auto component = [&](unsigned d) { return Lanes::of([&](unsigned lane) { return value(lane)[d]; }); };
  return vec(component(0), component(1), component(2));
}
template <typename Function>
LaneMat lane_mat(const Function &value) {
  LaneMat m;
  for (unsigned i = 0; i < 3; ++i)
    m[i] = lane_vec([&](unsigned lane) -> const Vec & { return value(lane)[i]; });
  return m;
}

/// Whether the processor has AVX2 and FMA, and the environment has no FISSURA_NO_AVX.
bool has_wide_registers();

#if defined(__x86_64__)
template <typename Work>
[[gnu::flatten, gnu::target("avx2,fma")]] void in_wide_registers(const Work &work) {
  work();
}
#endif

/// Calls `work`, which is compiled twice with all that it inlines, for AVX2 and for any processor, so that one binary
/// runs on every node. The two differ by round-off: keep anything on which all ranks must agree outside `work`.
template <typename Work>
void vectorised(const Work &work) {
#if defined(__x86_64__)
  if (has_wide_registers())
    return in_wide_registers(work);
#endif
  work();
}

} // namespace fissura
