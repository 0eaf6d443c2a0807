#pragma once

#include "base/material_law.h"
#include "mesh/coarse_mesh.h"
#include "tests/helpers.h"

/// In n by n quadrilaterals, with the boundaries "bottom" and "top".
inline CoarseMesh unit_square(unsigned n) {
  CoarseMesh mesh;
  mesh.dim = 2;
  for (unsigned j = 0; j <= n; ++j)
    for (unsigned i = 0; i <= n; ++i) {
      const unsigned v = mesh.vertices.size();
      mesh.vertices.push_back(vec(i, j) / n);
      if (i < n && j < n)
        mesh.connectivity.insert(mesh.connectivity.end(), {v, v + 1, v + n + 1, v + n + 2});
      if (i < n && j % n == 0)
        mesh.boundaries[j == 0 ? "bottom" : "top"].push_back({v, v + 1});
    }
  return mesh;
}

/// Von Mises plasticity with linear hardening. The state is the plastic strain, then its path length.
struct Bilinear : MaterialLaw {
  static constexpr double initial = 2, modulus = 100;

  unsigned n_state() const override { return 7; }
  double yield_stress() const override { return initial; }
  bool has_symmetric_tangent() const override { return true; }

  MaterialResponse respond(const Elasticity &elasticity, const Symmetric &strain, double *state) const override {
    MaterialResponse response{elastic_tangent(elasticity) * (strain - unpack_symmetric(state))};
    const double mu = elasticity.mu(), trial = std::sqrt(1.5) * deviator(response.stress).norm();
    if (const double dp = (trial - initial - modulus * state[6]) / (3 * mu + modulus); dp > 1e-14) {
      const Symmetric normal = 1.5 / trial * deviator(response.stress);
      response.stress -= 2 * mu * dp * normal;
      response.tangent = elastic_tangent(elasticity) - 6 * mu * mu * dp / trial * dealii::deviator_tensor<3>() -
                         4 * mu * mu * (1 / (3 * mu + modulus) - dp / trial) * dyad(normal, normal);
      pack_symmetric(unpack_symmetric(state) + dp * normal, state);
      state[6] += dp;
    }
    response.plastic_strain = state[6];
    return response;
  }
};
