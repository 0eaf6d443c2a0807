#include "tests/fracture/intensity/hrr_field.h"
#include "tests/helpers.h"
#include <fmt/format.h>

TEST_CASE("The HRR field of mode I has its tabulated constants") {
  const auto [n, i_n, hoop_stress, opening] =
      GENERATE(table<double, double, double, double>({{3, 5.5073, 1.9407, -2.7119},
                                                      {3.7, 5.2955, 2.0618, -2.5627},
                                                      {5, 5.0235, 2.2171, -2.3676},
                                                      {10, 4.5399, 2.4969, -2.0154},
                                                      {13, 4.4010, 2.5774, -1.9157},
                                                      {30, 4.0791, 2.7602, -1.6938}}));
  const HrrField field(1, n);
  CHECK(field.i_n == Approx(i_n).epsilon(1e-4));
  CHECK(field.samples.front().sigma_tt == Approx(hoop_stress).epsilon(1e-4));
  CHECK(field.samples.back().u_t == Approx(opening).epsilon(1e-4));
}

TEST_CASE("The HRR field of mode II starts as tabulated") {
  const auto [n, start] = GENERATE(table<double, double>({{1, 1.75}, {3, 1.270755}, {5, 0.944603}, {13, 0.455347}}));
  CHECK(HrrField(2, n).start == Approx(start).epsilon(1e-5));
}

TEST_CASE("Basis b fits the HRR displacement better than the other of its size, and than the elastic one") {
  const unsigned mode = GENERATE(1, 2);
  const double n = GENERATE(3.7, 10., 30.);
  const HrrField field(mode, n);
  const double elastic = field.misfit({0, 1}), a = field.misfit({0, 1, 2}), b = field.misfit({0, 1, 3}),
               c = field.misfit({0, 1, 2, 3});
  fmt::print("| {} | {} |", mode, n); // the table of doc/convergence.md
  for (const unsigned k : {3, 5, 7, 9})
    fmt::print(" {:.3f} |", field.fourier(k).norm() / field.fourier(1).norm());
  fmt::print(" {:.1f} | {:.1f} | {:.1f} | {:.1f} |\n", 100 * elastic, 100 * a, 100 * b, 100 * c);
  CHECK(a < elastic);
  CHECK(b < a);
  CHECK(c < b);
  CHECK(HrrField(2, 1).misfit({0, 1}) < 1e-6);
}
