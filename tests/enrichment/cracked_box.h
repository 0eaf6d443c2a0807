#pragma once

#include "enrichment/cracks/level_set_surface.h"
#include "enrichment/integration.h"
#include "simulator/interfaces/mesh.h"
#include "tests/helpers.h"

/// The unit square, or a slab of it that is 0.5 thick, in cells of 0.25. An edge crack runs in from x = 0.
struct CrackedBox {
  struct Options {
    unsigned dim;
    bool simplex;
    unsigned degree;
    /// Bends the inner edges, and halves the cells left of x = 0.5 and below y = 0.5, so that hypercubes hang.
    bool is_irregular = false;
    /// Adds a crack from x = 1, whose tip functions overlap the first's.
    bool has_second_crack = false;
    double height = 0.53, slope = 0, length = 0.6;
  };

  explicit CrackedBox(const Options &options)
      : body(coarse_mesh(options)), cracks(body, describe_cracks(options, body)),
        mesh(body, options.degree, refinement(options), world()), space(mesh, cracks, false) {}

  const Body body;
  const CrackSet cracks;
  const Mesh mesh;
  const Space space;

private:
  static CoarseMesh coarse_mesh(const Options &options) {
    const bool is_plane = options.dim == 2;
    CoarseMesh coarse = *make_plugin<MeshPlugin>("box",
                                                 {{"Lower corner", is_plane ? "0, 0" : "0, 0, 0"},
                                                  {"Upper corner", is_plane ? "1, 1" : "1, 1, 0.5"},
                                                  {"Subdivisions", is_plane ? "4, 4" : "4, 4, 2"},
                                                  {"Cells", options.simplex ? "simplex" : "hypercube"}},
                                                 options.dim)
                             ->generate();
    const Lagrange &element = coarse.element();
    for (std::size_t cell = 0; options.is_irregular && cell < coarse.n_cells(); ++cell)
      for (const auto &edge : element.edges) {
        const auto [a, b] = std::minmax(coarse.connectivity[cell * element.n_vertices + edge[0]],
                                        coarse.connectivity[cell * element.n_vertices + edge[1]]);
        const Vec x = 0.5 * (coarse.vertices[a] + coarse.vertices[b]);
        coarse.mid_nodes[{a, b}] = x + std::sin(pi * x[0]) * std::sin(pi * x[1]) * vec(0.004, 0.006);
      }
    return coarse;
  }

  static std::vector<Crack> describe_cracks(const Options &options, const Body &body) {
    const auto first =
        std::make_shared<LevelSetSurface>([=](const Vec &x) { return x[1] - options.height - options.slope * x[0]; },
                                          [=](const Vec &x) { return x[0] - options.length; }, body);
    std::vector<Crack> all{{"first", "", first, {}, elastic_tip_functions(), 0.2}};
    if (options.has_second_crack)
      all.push_back({"second",
                     "",
                     std::make_shared<LevelSetSurface>([](const Vec &x) { return x[1] - 0.2; },
                                                       [](const Vec &x) { return 0.57 - x[0]; }, body),
                     {},
                     std::make_shared<HarmonicTipFunctions>(0.2, std::vector{0U, 1U, 3U}),
                     0.2});
    return all;
  }

  static Refinement refinement(const Options &options) {
    if (!options.is_irregular)
      return {};
    return {0, {[](const CellMap &cell, unsigned level) {
              return level == 0 && cell.centre()[0] < 0.5 && cell.centre()[1] < 0.5;
            }}};
  }
};
