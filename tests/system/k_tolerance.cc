#include "tests/system/run.h"

TEST_CASE("K meets its tolerance from a coarse mesh, and K_error bounds the true error") {
  const std::string cells = GENERATE("hypercube", "simplex");
  const auto [degree, tolerance, ranks] =
      GENERATE(table<int, double, unsigned>({{1, 1e-2, 1}, {1, 2e-3, 1}, {1, 1e-3, 2}, {2, 1e-4, 1}}));
  CAPTURE(cells, degree, tolerance);
  const Run result = run(plate,
                         {"Mesh/Subdivisions=3,9", "Mesh/Cells=" + cells, fmt::format("Mesh/Degree={}", degree),
                          fmt::format("Analysis/K tolerance={}", tolerance)},
                         ranks)
                         .ok();
  const double estimate = result.value("sif", "K_error");
  CHECK(estimate < tolerance * plate_k1);
  CHECK(std::abs(result.value("sif", "K1") - plate_k1) < estimate + 2e-5 * plate_k1); // the reference's own uncertainty
}

TEST_CASE("Every step gets its error, and the limit on unknowns is reported") {
  const Run steps = run(plate, {"Analysis/K tolerance=1e-2", "Analysis/Steps=2"}).ok();
  CHECK(steps.column("sif", "K_error").at(1) == Approx(2 * steps.value("sif", "K_error")).epsilon(1e-3));
  const Run limited = run(plate, {"Mesh/Degree=1", "Analysis/K tolerance=1e-7", "Analysis/Maximum unknowns=2e4"}).ok();
  CHECK_THAT(limited.files.at("summary.json"), Contains("is not met"));
  CHECK(limited.value("sif", "K_error") > 1e-7 * plate_k1);
}
