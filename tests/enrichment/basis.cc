#include "tests/enrichment/cracked_box.h"

namespace {

struct ValueAndGradient {
  double value = 0;
  Vec gradient;
};

/// The functions of the space by their definition and the product rule, with no part of deal.II's elements.
class ProductRule {
public:
  explicit ProductRule(const Basis &basis)
      : basis(basis), space(basis.space), cell(space.mesh.cells[basis.cell]), element(space.mesh.element) {}

  ValueAndGradient hat(unsigned i, const Vec &xi) const { return nodal(i, xi, true); }

  ValueAndGradient function(unsigned k, const Vec &xi) const {
    const unsigned i = basis.node_of[k];
    if (k < basis.n_polynomial)
      return nodal(i, xi, element.degree == 1);
    const unsigned own = basis.functions[k] - space.first_function(cell.nodes[i]);
    const auto &tips = space.enrichment(cell.nodes[i])->tips;
    const auto tip = std::find_if(tips.rbegin(), tips.rend(), [&](const auto &t) { return t.offset <= own; });
    const Front &front = space.cracks.fronts[tip->front];
    const unsigned j = own - tip->offset;

    // At the basis's own x, which is checked apart: beside a front, its last bit shows in the gradient.
    ValueAndGradient f = tip_function(front, j, basis.x, basis.sides[front.crack]);
    if (element.degree == 2)
      f.value -= at_node(front, j, i);
    for (unsigned n = 0; element.degree == 1 && n < cell.nodes.size(); ++n) {
      f.value -= hat(n, xi).value * at_node(front, j, n);
      f.gradient -= hat(n, xi).gradient * at_node(front, j, n);
    }
    const ValueAndGradient phi = hat(i, xi);
    return {phi.value * f.value, phi.gradient * f.value + phi.value * f.gradient};
  }

private:
  ValueAndGradient nodal(unsigned i, const Vec &xi, bool is_hat) const {
    const Lagrange &shape = is_hat ? element.linear() : element;
    std::array<double, Lagrange::max_nodes> values{};
    std::array<Vec, Lagrange::max_nodes> slopes;
    shape.evaluate(xi, values.data(), slopes.data());
    Mat jacobian;
    basis.map(xi, jacobian);
    ValueAndGradient sum;
    for (unsigned n = 0; n < shape.n_nodes(); ++n) {
      const double weight = !cell.hangs() ? double(n == i)
                            : is_hat      ? cell.irregular->hat_weights[i * shape.n_nodes() + n]
                                          : cell.irregular->weights[i * shape.n_nodes() + n];
      sum.value += weight * values[n];
      sum.gradient += weight * slopes[n] * invert(jacobian);
    }
    return sum;
  }

  ValueAndGradient tip_function(const Front &front, unsigned j, const Vec &x, int side) const {
    TipFunctions::Values values{};
    TipFunctions::Gradients gradients;
    space.cracks.cracks[front.crack].tip_functions->evaluate(front.polar(x, side), values, gradients);
    return {values[j], gradients[j]};
  }

  double at_node(const Front &front, unsigned j, unsigned i) const {
    const EnrichedNode *node = space.enrichment(cell.nodes[i]);
    const Vec &x = space.mesh.nodes[cell.nodes[i]];
    const int side = node != nullptr ? node->side(node->part(basis.sides, basis.cell), front.crack) : 0;
    return tip_function(front, j, x, side != 0 ? side : space.cracks.side(front.crack, x)).value;
  }

  const Basis &basis;
  const Space &space;
  const Mesh::Cell &cell;
  const Lagrange &element;
};

double misfit(double value, const Vec &gradient, const ValueAndGradient &right) {
  return std::abs(value - right.value) + (gradient - right.gradient).norm() / (1 + right.gradient.norm());
}

} // namespace

TEST_CASE("FE_Enriched gives the functions that the product rule does, on every kind of cell") {
  const CrackedBox::Options options{GENERATE(2U, 3U), GENERATE(false, true), GENERATE(1U, 2U), GENERATE(false, true),
                                    true};
  CAPTURE(options.dim, options.simplex, options.degree, options.is_irregular);
  const CrackedBox box(options);
  double worst = 0;
  std::map<std::string, unsigned> met;
  for_each_piece(box.space, [&](Basis &basis, const Piece &piece) {
    const ProductRule oracle(basis);
    const std::vector<CellPoint> points = Integration(basis).volume(piece);
    unsigned q = 0;
    basis.for_each(points, [&](const CellPoint &point) {
      if (q++ % (1 + points.size() / 5) != 0 && q != points.size())
        return;
      worst = std::max(worst, (basis.x - basis.map(point.xi)).norm());
      for (unsigned k = 0; k < basis.functions.size(); ++k)
        worst = std::max(worst, misfit(basis.values[k], basis.gradients[k], oracle.function(k, point.xi)));
      for (unsigned i = 0; i < basis.hats.size(); ++i)
        worst = std::max(worst, misfit(basis.hats[i], basis.hat_gradients[i], oracle.hat(i, point.xi)));
      REQUIRE(std::isfinite(basis.values.back() + basis.gradients.back().norm()));
    });
    const bool has_tips = !basis.fronts.empty();
    met["cut, no tip functions"] += !piece.parts.empty() && !has_tips;
    met["cut, with tip functions"] += !piece.parts.empty() && has_tips;
    met["two fronts"] += basis.fronts.size() == 2;
    met["several batches"] += points.size() > PointBatch::most_points;
    if (options.is_irregular)
      met["curved"] += has_tips && basis.map.curved();
    if (options.is_irregular && !options.simplex)
      met["hanging"] += has_tips && box.mesh.cells[basis.cell].hangs();
  });
  CHECK(worst < 1e-11);
  for (const auto &[kind, count] : met) {
    CAPTURE(kind);
    CHECK(count > 0);
  }
}

TEST_CASE("A lone point, and a copy of a basis, give what a batch does") {
  const CrackedBox box({GENERATE(2U, 3U), GENERATE(false, true), 2});
  const Vec tip = vec(0.59, 0.54, box.mesh.dim == 3 ? 0.1 : 0);
  const unsigned cell = box.mesh.holders(tip).at(0).cell;
  const Piece &piece = box.space.piece_at(cell, tip);
  Basis basis(box.space);
  basis.reinit(cell, piece.sides);
  REQUIRE(basis.fronts.size() == 1);
  const std::vector<CellPoint> points = Integration(basis).volume(piece);
  basis.set_points(points);
  for (const unsigned q : {points.size() - 1, std::size_t{0}, points.size() / 2}) {
    basis.select(q);
    Basis copy = basis;
    copy.select(q);
    CHECK(copy.values == basis.values);
    copy.evaluate(points[q].xi);
    CHECK(copy.values == basis.values);
  }
}

TEST_CASE("Four points at once find the polar coordinates that one does, about open and closed fronts") {
  const bool closed = GENERATE(false, true);
  std::vector<Vec> knots, normals;
  for (unsigned i = 0; i < (closed ? 40 : 23); ++i) {
    const double angle = 2 * pi * (i + 0.3 * std::sin(i)) / 40;
    knots.push_back(vec(2 * std::cos(angle), -std::sin(angle), 0.1 * std::sin(2 * angle)));
    normals.push_back(unit(vec(0.2 * std::sin(angle), 0, 1)));
  }
  const Front front = Front::through(knots, normals, closed);
  FrontVicinity vicinity;
  double worst = 0;
  for (unsigned trial = 0; trial < 400; ++trial) {
    const auto scattered = [&](double k) { return vec(std::sin(1.7 * k), std::sin(2.9 * k), std::sin(4.3 * k)); };
    const Vec centre = front.at((0.003 * trial - 0.1) * front.length()).point + 0.1 * scattered(trial);
    std::array<Vec, 4> points;
    for (unsigned lane = 0; lane < 4; ++lane)
      points[lane] = centre + 0.08 * scattered(7. * trial + lane);
    const int side = static_cast<int>(trial % 3) - 1;
    LanePolar four;
    vicinity.reset(front, centre, 0.1);
    const LaneVec group = lane_vec([&](unsigned lane) -> const Vec & { return points[lane]; });
    vicinity.find_polar(&group, 1, side, &four);
    for (unsigned lane = 0; lane < 4; ++lane) {
      const Polar one = front.polar(points[lane], side);
      worst = std::max({worst, std::abs(four.r[lane] - one.r), (in_lane(four.frame.e1, lane) - one.frame.e1).norm(),
                        std::abs(four.half_sine[lane] - std::sin(one.theta / 2)),
                        std::abs(four.half_cosine[lane] - std::cos(one.theta / 2))});
    }
  }
  CHECK(worst < 1e-8); // what the last step of either search may leave
}
