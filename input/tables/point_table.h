#pragma once

#include "input/tables/claims.h"
#include "mesh/fields/point_cloud.h"
#include "mesh/readers/raw_mesh.h"

namespace fissura {

struct PointTable {
  /// In the model's units, and with its repeats merged.
  PointCloud cloud;
  std::vector<std::string> components;
  /// That of the values in their heading, and the factor that they have been converted by.
  std::string unit;
  double conversion = 1;
  std::string summary;
  std::vector<std::string> remarks;
};

/// Reads the columns that the request's quantity lists, at one instant. `has_scale` says that the user gives a factor,
/// so that their unit need not be known. Throws an InputError.
PointTable parse_points(const std::string &text, const std::string &place, unsigned dim, const FieldRequest &request,
                        const TableOptions &options, bool has_scale = false);

} // namespace fissura
