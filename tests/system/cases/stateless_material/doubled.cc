#include "simulator/interfaces/material.h"

namespace {

using namespace fissura;

/// An elastic law without state, which is twice as stiff as its block's constants.
class Doubled : public MaterialPlugin {
public:
  static std::vector<Entry> entries() { return {}; }
  explicit Doubled(const Parameters & /*parameters*/) {}

  MaterialResponse respond(const Elasticity &elasticity, const Symmetric &strain, double * /*state*/) const override {
    const Tangent tangent = 2. * elastic_tangent(elasticity);
    return {tangent * strain, tangent};
  }
};

/// The same with a state that it does not use, and no plastic strain.
struct DoubledWithState : Doubled {
  using Doubled::Doubled;
  unsigned n_state() const override { return 1; }
};

struct Undefined : DoubledWithState {
  using DoubledWithState::DoubledWithState;
  MaterialResponse respond(const Elasticity &, const Symmetric &strain, double *) const override {
    return {std::nan("") * strain};
  }
};

const Registration<Doubled> registration("doubled", "Twice as stiff.");
const Registration<DoubledWithState> with_state("doubled with state", "The same.");
const Registration<Undefined> undefined("undefined", "Its stress is no number.");

} // namespace
