#include "mesh/cad/cad_mesher.h"

#include "base/isolation.h"
#include "base/sets.h"
#include "base/text.h"
#include "mesh/body.h"
#include "mesh/cad/cad_part.h"
#include "mesh/cad/curved_cells.h"
#include "mesh/cad/size_limits.h"
#include "mesh/cad/surface_gaps.h"
#include "mesh/mesh_conversion.h"
#include "mesh/readers/gmsh_session.h"
#include "mesh/readers/readers.h"

#include <fmt/format.h>
#include <gmsh.h>

#include <regex>

namespace fissura {
namespace {

using Limit = SizeLimits::Limit;

/// Without a size, this many cells span the part's diagonal. A full turn of a curved surface has at least the second.
constexpr double cells_across = 15, cells_per_turn = 12;
/// If that cuts the part's edges into more segments than this, its small curves are followed only near the cracks.
/// Elsewhere, cells stay above this share of the largest.
constexpr std::size_t most_segments = 600;
constexpr double least_far_size = 1. / 3;
/// A gap between the mesh and the part changes K by about its share of the distance from a front, or of half the
/// front's length if that is more; and by less if it is on a small face. It is kept under this share.
constexpr double most_of_gap = 1e-3;
/// The gap falls as about this power of the cells' size.
constexpr double order_of_gap = 3.5;

/// Under the first share of its Jacobian, a cell is distorted. If over the second share of all are, it is not by
/// chance: a curved wall is thinner than its cells bulge. Cells are then cut to the third share of their size, so many
/// times.
constexpr double least_jacobian = 0.3, most_distorted = 0.02, shrinking = 0.6;
constexpr unsigned most_passes = 5;
/// Small curves that are not followed distort some cells too.
constexpr double most_if_intricate = 0.1;

/// A mesh is given up if its volume is off by the first share. A remark says if it is by the second; or if a face's
/// area is by the third, and that by the second share of the whole surface.
constexpr double wrong_volume = 0.02, doubtful_share = 0.002, doubtful_area = 0.02;

/// Gmsh's numbers for its methods on faces and in volumes. Other sizes also get past a chance failure.
struct Recipe {
  int on_faces, in_volumes;
  double fineness;
  bool heals;
};
constexpr int mesh_adapt = 1, delaunay_2d = 5, frontal_2d = 6, delaunay_3d = 1, hxt = 10;
constexpr std::array<Recipe, 5> recipes{{{frontal_2d, delaunay_3d, 1, false},
                                         {mesh_adapt, delaunay_3d, 1.15, false},
                                         {frontal_2d, delaunay_3d, 1.3, true},
                                         {delaunay_2d, hxt, 2, false},
                                         {mesh_adapt, delaunay_3d, 3, true}}};

/// What leads from the millimetres in which a part is imported to the model's unit.
double cad_scale(const std::filesystem::path &path, const MeshFileOptions &options) {
  const std::vector<std::string> units = cad_units(path);
  for (const std::string &unit : units)
    if (!options.millimetre &&
        !contains(std::array{"mm", "millimetre", "millimeter", "millimetres", "millimeters"}, unit))
      throw InputError("the part's unit is '" + excerpt(unit) +
                       "', and the model's is not known. Set 'Units' at the top of "
                       "the file, as in 'set Units = in kip ksi'; the part is then converted to them.");
  return units.empty() ? 1 : options.millimetre.value_or(1);
}

CoarseMesh scaled(CoarseMesh mesh, double factor) {
  for (Vec &vertex : mesh.vertices)
    vertex *= factor;
  for (auto &entry : mesh.mid_nodes)
    entry.second *= factor;
  return mesh;
}

/// One recipe, in Gmsh's present model. It works in millimetres, for which Open CASCADE has its tolerances.
class Mesher {
public:
  Mesher(const std::filesystem::path &path, const MeshFileOptions &options, const Recipe &recipe, double millimetre)
      : place(path.string()), options(options), millimetre(millimetre), part(path, options.dim, recipe.heals),
        size((options.cell_size ? *options.cell_size / millimetre : part.bounds.diagonal() / cells_across) /
             recipe.fineness),
        per_turn(std::ceil(cells_per_turn * std::sqrt(recipe.fineness))) {
    if (const double n_cells = (part.dim == 2 ? 2 : 5) * part.volume / std::pow(size, part.dim);
        n_cells > limits::cells / 10)
      throw InputError(fmt::format("{}: the part spans {} to {}, so cells of {:g} would number {:.1g}. Raise 'Cell "
                                   "size', or check its unit.",
                                   place, to_text(millimetre * part.bounds.lower, part.dim),
                                   to_text(millimetre * part.bounds.upper, part.dim), millimetre * size, n_cells));
    set({{"Algorithm", recipe.on_faces},
         {"Algorithm3D", recipe.in_volumes},
         {"MeshSizeMax", size},
         {"MeshSizeFromPoints", 0},
         {"MeshSizeFromCurvature", per_turn}});
    // Later versions of Gmsh also pass their own size, and take the answer for it.
    gmsh::model::mesh::setSizeCallback([this](int, int, double x, double y, double z, auto... own) {
      return std::min({size, finer.at(vec(x, y, z)), own...});
    });
  }

  CoarseMesh make() {
    const bool is_intricate = part.dim == 3 && count_segments() > most_segments;
    set({{"MeshSizeMin", is_intricate ? least_far_size * size : 0}, {"ElementOrder", 2}});
    CoarseMesh mesh = generate();
    const FrontPoints fronts = options.find_fronts ? options.find_fronts(scaled(mesh, millimetre)) : FrontPoints();
    const std::vector<Limit> far = follow_curves(mesh);
    for (unsigned pass = 1;; ++pass) {
      std::vector<Limit> wanted = pass < most_passes ? close_gaps_near(fronts, mesh) : std::vector<Limit>();
      const auto has_many = [&](double share) {
        return static_cast<double>(distorted_cells(mesh, least_jacobian).size()) > share * mesh.n_cells();
      };
      const bool is_thin = pass < most_passes && has_many(is_intricate ? most_if_intricate : most_distorted);
      if (wanted.empty() && !is_thin) {
        bend_inner_edges(mesh, least_jacobian);
        return checked(std::move(mesh));
      }
      for (const unsigned cell : is_thin ? distorted_cells(mesh, least_jacobian) : std::vector<unsigned>()) {
        const CellMap map = curved_cell(mesh, cell);
        wanted.push_back({map.centre(), map.size() / 2, shrinking * map.size()});
      }
      // Gmsh's least size would override the limits, which therefore take over from its curvature too.
      if (is_intricate && pass == 1) {
        finer.add(far);
        set({{"MeshSizeMin", 0}, {"MeshSizeFromCurvature", 0}});
      }
      finer.add(wanted);
      mesh = generate();
    }
  }

private:
  static void set(const std::map<std::string, double> &values) {
    for (const auto &[name, value] : values)
      gmsh::option::setNumber("Mesh." + name, value);
  }

  std::size_t count_segments() const {
    set({{"MeshSizeMin", size / most_segments}});
    gmsh::model::mesh::generate(1);
    std::vector<std::size_t> segments, nodes;
    gmsh::model::mesh::getElementsByType(1, segments, nodes);
    return segments.size();
  }

  CoarseMesh generate() const {
    gmsh::model::mesh::clear();
    gmsh::model::mesh::generate(std::max(static_cast<int>(part.dim), gmsh::model::getDimension()));
    if (const std::string failure = first_gmsh_error(); !failure.empty()) {
      std::smatch match;
      const bool names_face = std::regex_search(failure, match, std::regex("urface ([0-9]{1,9})")) && part.dim == 3 &&
                              part.faces.count(std::stoi(match[1])) != 0;
      throw InputError(fmt::format("{}: it cannot be meshed{}. Gmsh reports: {}. Mend the part there.", place,
                                   names_face ? " at " + part.describe(std::stoi(match[1]), millimetre) : "", failure));
    }
    return convert(copy_gmsh_model(place), part.dim);
  }

  /// Calls `visit(middle, length, bulge)`.
  template <typename Visitor>
  static void for_each_curved_edge(const CoarseMesh &mesh, const Visitor &visit) {
    for (const auto &[ends, middle] : mesh.mid_nodes) {
      const Vec chord = mesh.vertices[ends[1]] - mesh.vertices[ends[0]];
      visit(middle, chord.norm(), reject(middle - mesh.vertices[ends[0]], unit(chord)).norm());
    }
  }

  /// The sizes that the curved edges ask for, far from the cracks.
  std::vector<Limit> follow_curves(const CoarseMesh &mesh) const {
    std::vector<Limit> found;
    for_each_curved_edge(mesh, [&](const Vec &middle, double length, double bulge) {
      const double radius = square(length) / (8 * bulge) + bulge / 2;
      if (const double wanted = std::max(2 * pi * radius / per_turn, least_far_size * size); wanted < size)
        found.push_back({middle, length / 2, wanted});
    });
    return found;
  }

  /// The fronts are in the model's unit.
  std::vector<Limit> close_gaps_near(const FrontPoints &fronts, const CoarseMesh &mesh) const {
    const auto allowed = [&](const Vec &centre, double width) {
      double reach = infinity;
      for (const auto &[point, length] : fronts)
        reach = std::min(reach, std::max((point / millimetre - centre).norm() - width / 2, length / millimetre / 2));
      return most_of_gap * reach * std::pow(std::max(reach / width, 1.), part.dim - 1);
    };
    const auto may_matter = [&](const Vec &centre, double width) { return allowed(centre, width) < width / 4; };
    std::vector<Limit> found;
    for (const FaceGap &face : fronts.empty() ? std::vector<FaceGap>() : measure_gaps(Body(mesh), may_matter))
      if (const double share = allowed(face.centre, face.size) / face.gap; share < 1)
        found.push_back({face.centre, face.size / 2, shrinking * face.size * std::pow(share, 1 / order_of_gap)});
    return found;
  }

  CoarseMesh checked(CoarseMesh mesh) const {
    const Body body(scaled(mesh, millimetre));
    double volume = 0, surface = 0;
    for (unsigned cell = 0; cell < body.n_cells(); ++cell)
      volume += volume_of(body.map(cell)) / std::pow(millimetre, part.dim);
    std::map<std::string, double> areas;
    for (const Body::Face &face : body.surface)
      for (const std::string &name : body.face_labels[body.label(face)].names)
        areas[name] += area_of(body.map(face.cell), face.face) / std::pow(millimetre, part.dim - 1);
    for (const auto &[name, area] : areas)
      surface += area;
    std::string worst;
    double most = doubtful_share * surface;
    for (const auto &[number, face] : part.faces)
      if (const auto meshed = areas.find(std::to_string(number)); meshed != areas.end())
        if (const double gap = meshed->second - face.area; std::abs(gap) > std::max(most, doubtful_area * face.area)) {
          most = std::abs(gap);
          worst = fmt::format("the area of {}, is {:+.2g} % off the part's", part.describe(number, millimetre),
                              100 * gap / face.area);
        }
    const double excess = volume / part.volume - 1;
    const std::string of_volume = fmt::format("the volume is {:+.2g} % off the part's", 100 * excess);
    // Open CASCADE's own volume may be some per cent off on free-form faces. Their areas then still agree.
    double as_meshed = 0;
    for (unsigned cell = 0; cell < mesh.n_cells(); ++cell)
      as_meshed += volume_of(curved_cell(mesh, cell));
    if (!(std::abs(excess) < wrong_volume) && (!worst.empty() || std::abs(volume / as_meshed - 1) > doubtful_share))
      throw InputError(fmt::format("{}: it cannot be meshed truly: {}{}. Check that it is a valid solid.", place,
                                   of_volume, worst.empty() ? "" : ", and " + worst));
    if (std::abs(excess) > doubtful_share)
      mesh.remarks.push_back(of_volume);
    if (!worst.empty())
      mesh.remarks.push_back(worst);
    for (const FaceGap &face : measure_gaps(Body(mesh), [](const Vec &, double) { return true; }))
      mesh.gaps[face.boundary].emplace_back(millimetre * face.centre, millimetre * face.gap);
    for (const auto &[name, number] : part.names)
      if (const auto faces = mesh.boundaries.find(std::to_string(number)); faces != mesh.boundaries.end())
        mesh.boundaries[name].insert(mesh.boundaries[name].end(), faces->second.begin(), faces->second.end());
    return scaled(std::move(mesh), millimetre);
  }

  const std::string place;
  const MeshFileOptions &options;
  const double millimetre;
  const CadPart part;
  const double size, per_turn;
  SizeLimits finer;
};

} // namespace

CoarseMesh mesh_cad(const std::filesystem::path &path, const MeshFileOptions &options) {
  std::string first_failure;
  for (const Recipe &recipe : recipes) {
    // What comes back is a mesh, or what stands against this recipe. A fault of the file shows in the first.
    std::optional<std::string> bytes = run_isolated([&] {
      std::variant<CoarseMesh, std::string> outcome;
      bool is_read = &recipe != recipes.data();
      try {
        with_gmsh(path.string(), {}, [&] {
          Mesher mesher(path, options, recipe, cad_scale(path, options));
          is_read = true;
          outcome = mesher.make();
        });
      } catch (const InputError &error) {
        if (!is_read)
          throw;
        outcome = error.what();
      }
      return bytes_of(outcome);
    });
    if (!bytes)
      continue;
    std::variant<CoarseMesh, std::string> outcome;
    Archive(std::move(*bytes))(outcome);
    if (CoarseMesh *mesh = std::get_if<CoarseMesh>(&outcome))
      return std::move(*mesh);
    first_failure = first_failure.empty() ? std::get<std::string>(outcome) : first_failure;
  }
  throw InputError(first_failure.empty() ? gmsh_crashes : first_failure);
}

} // namespace fissura
