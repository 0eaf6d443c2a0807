#pragma once

#include "base/communicator.h"
#include "base/mpi_session.h"
#include "simulator/model/kinds.h"

#include <catch2/catch.hpp>
#include <rapidcheck.h>

using namespace fissura;

/// A generated number between two bounds.
inline double between(double low, double high) {
  return low + (high - low) * *rc::gen::resize(100, rc::gen::inRange(0, 1000001)) / 1e6;
}

inline fissura::Vec any_vector() { return vec(between(-1, 1), between(-1, 1), between(-1, 1)); }

inline Communicator world() {
  static const MpiSession session;
  return Communicator(MPI_COMM_WORLD);
}

/// A plugin, built as a block of the parameter file would build it.
template <typename Interface>
std::shared_ptr<Interface> make_plugin(const std::string &type, const std::map<std::string, std::string> &values,
                                       unsigned dim = 3) {
  static const std::array<Scope, 2> scopes{Scope{2}, Scope{3}};
  Block block{Interface::kind, "test", "test", {}};
  for (const auto &[name, value] : values)
    block.set({name, value, "test", {}});
  for (const PluginType &known : plugin_types())
    if (known.kind == Interface::kind && known.type == type)
      return std::dynamic_pointer_cast<Interface>(known.create(Parameters(block, known.entries, scopes[dim - 2])));
  throw std::logic_error("no plugin " + type);
}
