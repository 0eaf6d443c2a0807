#include "output/column_units.h"

#include <fmt/format.h>

namespace fissura {

std::string unit_of(const std::string &column, const Notation &notation) {
  namespace d = dimensions;
  if (!notation.units)
    return "";
  if (column == "rate" || column == "da/dN")
    return notation.units->length + "/cycle";
  // A plane model's forces are those on a unit of thickness.
  const bool is_plane = notation.dim == 2 && !notation.axisymmetric;
  for (
      const auto &[names, dimension] : std::vector<std::pair<const char *, Dimension>>{
          {"x,y,z,s,ux,uy,uz,opening,slip,extension,size,depth,end_1,end_2,ligament,first_size,last_size,critical_size,"
           "detectable_size,front_length,crack_size,last_advance,lip_slip,arc length s,in the crack's plane",
           d::length},
          {"K,K1,K2,K3,K_max,K_min,K_open,K_error,K_open_error,K_doubt,K_scale,delta_K_eff,K1_min,K1_max,K2_min,K2_max,"
           "K3_min,K3_max,range of K,effective range of K",
           d::intensity},
          {"G,J,G_irwin,G_error,G_min,G_max", d::line_force},
          {"T,sxx,syy,szz,sxy,syz,sxz,pressure,shear,stress", d::stress},
          {"fx,fy,fz,force", is_plane ? d::line_force : d::force},
          {"moment", is_plane ? d::force : d::moment},
          {"frequency", d::frequency},
          {"temperature", d::temperature}})
    if (("," + std::string(names) + ",").find("," + column + ",") != std::string::npos)
      return notation.units->symbol(dimension);
  return "";
}

std::string with_unit(const std::string &column, const Notation &notation) {
  const std::string unit = unit_of(column, notation);
  return unit.empty() ? column : column + " [" + unit + "]";
}

std::string after_number(const std::string &column, const Notation &notation) {
  const std::string unit = unit_of(column, notation);
  return unit.empty() ? "" : " " + unit;
}

std::string describe(const Resultant &sum, const Notation &notation) {
  return fmt::format("force {}{}, moment {}{} about the origin", to_text(sum.force, notation.dim),
                     after_number("force", notation),
                     notation.dim == 2 ? fmt::format("{:.6g}", sum.moment[2]) : to_text(sum.moment, 3),
                     after_number("moment", notation));
}

} // namespace fissura
