#include "plasticity/plasticity.h"

#include "solvers/matrix/gram.h"

namespace fissura {
namespace {

/// What each point keeps. `relief` is the stress less the elastic stress of the same strain.
enum Slot { stress = 0, relief = 6, thickness_strain = 12, plastic_strain, plastic_work, n_slots };

std::size_t stride_of(const Material &material) { return n_slots + material.law->n_state(); }

bool has_relief(const double *slots) {
  return std::any_of(slots + relief, slots + thickness_strain, [](double value) { return value != 0; });
}

/// A law need not report a plastic strain. Its stress then shows it, by differing from Hooke's by more than round-off.
bool is_inelastic(const double *slots) {
  constexpr double round_off = 1e-6; // of the stress; generous, since a law may iterate to a tolerance of its own
  return slots[plastic_strain] > 0 ||
         from_mandel(slots + relief, 6).norm() > round_off * from_mandel(slots + stress, 6).norm();
}

} // namespace

Plasticity::Plasticity(const Space &space, const std::vector<Material> &materials,
                       const std::vector<unsigned> &material_of_label, unsigned sub_grid_levels)
    : sub_grid_levels(sub_grid_levels), materials(materials), space(space), n_strains(space.mesh.dim == 2 ? 4 : 6),
      first_element(space.mesh.cells.size() + 1, 0) {
  for_each_piece(space, [&](const Basis &basis, const Piece &piece) {
    if (const Material &material = materials[material_of_label[space.mesh.cells[basis.cell].label]];
        !material.is_hookean) {
      const Integration integration(basis);
      const bool has_tips = !basis.fronts.empty();
      Element &element = elements.emplace_back(Element{basis.cell, piece.sides, &material});
      if (!has_tips || sub_grid_levels == 0)
        element.points = integration.volume(piece);
      else if (const std::vector<Polytope> parts = on_sub_grid(basis.map, piece, sub_grid_levels, space.tolerance);
               space.cracks.cracks[0].has_planned_tips) // the points must serve every tip
        element.points = integration.regular(parts, space.mesh.element.degree + 1);
      else
        element.points = integration.volume(parts);
      if (const Lagrange &shape = space.mesh.element;
          !has_tips && !material.constants.plane_stress && !(shape.simplex && shape.degree == 2))
        choose_modes(element);
      element.current = element.converged = Vector(element.points.size() * stride_of(material) + element.n_modes, 0);
    }
    first_element[basis.cell + 1] = elements.size();
  });
  for (const Material &material : materials)
    elastic_tangents.push_back(to_mandel(reduced_elastic_tangent(material.constants)));
  Basis basis(space);
  for (Element &element : elements) {
    basis.reinit(element.cell, element.sides);
    element.functions = basis.functions;
    if (element.points.size() * basis.functions.size() < (space.mesh.dim == 2 ? 40000 : 100))
      strain_operator(element, basis, true, element.rows);
  }
}

const Vector &Plasticity::rows_of(const Element &element, Basis &basis, Vector &scratch) const {
  if (element.rows.empty())
    strain_operator(element, basis, true, scratch);
  return element.rows.empty() ? scratch : element.rows;
}

void Plasticity::choose_modes(Element &element) const {
  const Lagrange &shape = space.mesh.element;
  const unsigned n_candidates = shape.degree == 2 ? shape.dim + 1 : 1;
  using Polynomial = std::array<double, 4>;
  const auto value = [](const Polynomial &p, const Vec &xi) { return p[0] + vec(p[1], p[2], p[3]) * xi; };
  const auto product = [&](const Polynomial &a, const Polynomial &b) {
    double sum = 0;
    for (const CellPoint &point : element.points)
      sum += point.weight * value(a, point.xi) * value(b, point.xi);
    return sum;
  };
  for (unsigned k = 0; k < n_candidates; ++k) {
    Polynomial mode{};
    mode[k] = 1;
    for (const Polynomial &earlier : element.polynomials) {
      const double overlap = product(mode, earlier);
      for (unsigned i = 0; i < 4; ++i)
        mode[i] -= overlap * earlier[i];
    }
    const double norm = std::sqrt(product(mode, mode));
    if (!(norm > 1e-4 * std::sqrt(product({1}, {1})))) // a sliver has no room for this variation
      continue;
    for (double &coefficient : mode)
      coefficient /= norm;
    element.polynomials.push_back(mode);
  }
  element.n_modes = element.polynomials.size();
  for (const CellPoint &point : element.points)
    for (const Polynomial &mode : element.polynomials)
      element.modes.push_back(value(mode, point.xi));
}

const Plasticity::Element *Plasticity::find(unsigned cell, const Sides &sides) const {
  for (unsigned e = first_element[cell]; e < first_element[cell + 1]; ++e)
    if (elements[e].sides == sides)
      return &elements[e];
  return nullptr;
}

std::vector<CellPoint> Plasticity::rule(const Basis &basis, const Piece &piece) const {
  const Element *element = find(basis.cell, piece.sides);
  return element != nullptr ? element->points : Integration(basis).volume(piece);
}

void Plasticity::strain_operator(const Element &element, Basis &basis, bool projected, Vector &rows) const {
  basis.reinit(element.cell, element.sides);
  const std::size_t dim = space.mesh.dim, width = dim * basis.functions.size(),
                    n_modes = projected ? element.n_modes : 0;
  const double half_root = std::sqrt(0.5);
  rows.assign(element.points.size() * n_strains * width, 0);
  Vector amplitudes(n_modes * width, 0);
  basis.set_points(element.points);
  for (std::size_t q = 0; q < element.points.size(); ++q) {
    basis.select(q);
    double *row = &rows[q * n_strains * width];
    for (std::size_t k = 0; k < basis.functions.size(); ++k) {
      const Vec &g = basis.gradients[k];
      for (std::size_t a = 0; a < dim; ++a) {
        row[a * width + dim * k + a] = g[a];
        for (std::size_t b = 0; b < dim; ++b)
          if (b != a)
            row[(2 + a + b) * width + dim * k + a] = half_root * g[b];
      }
      if (space.axisymmetric)
        row[2 * width + dim * k] = basis.values[k] / basis.x[0];
    }
    for (std::size_t m = 0; m < n_modes; ++m)
      for (std::size_t i = 0; i < width; ++i)
        amplitudes[m * width + i] +=
            element.points[q].weight * element.modes[q * n_modes + m] * (row[i] + row[width + i] + row[2 * width + i]);
  }
  for (std::size_t q = 0; n_modes > 0 && q < element.points.size(); ++q)
    for (std::size_t i = 0; i < width; ++i) {
      double *column = &rows[q * n_strains * width + i];
      double change = -(column[0] + column[width] + column[2 * width]);
      for (std::size_t m = 0; m < n_modes; ++m)
        change += element.modes[q * n_modes + m] * amplitudes[m * width + i];
      for (std::size_t a = 0; a < 3; ++a)
        column[a * width] += change / 3;
    }
}

void Plasticity::relax_volume_change(SparseMatrix &matrix) const {
  Basis basis(space);
  Vector plain, projected;
  Gram gram;
  for (const Element &element : elements) {
    if (element.n_modes == 0)
      continue;
    strain_operator(element, basis, false, plain);
    strain_operator(element, basis, true, projected);
    const std::size_t width = space.mesh.dim * basis.functions.size();
    gram.reset(width);
    for (std::size_t q = 0; q < element.points.size();
         ++q) { // the projection takes away the energy of what it leaves out
      double *left_out = gram.next();
      for (std::size_t i = 0, k = q * n_strains * width; i < width; ++i, ++k)
        left_out[i] = 3 * std::sqrt(element.points[q].weight) * (plain[k] - projected[k]);
    }
    Vector dense = gram.result();
    for (double &entry : dense)
      entry *= -element.material->constants.bulk();
    matrix.add(basis.functions, dense);
  }
}

void Plasticity::update(const Vector &displacements, const Prestrain &prestrain, bool frozen, Vector &forces) {
  Basis basis(space);
  for (Element &element : elements)
    if (frozen && !element.is_relieved)
      element.softening.clear();
    else
      update(element, basis, displacements, prestrain, frozen, forces);
}

void Plasticity::update(Element &element, Basis &basis, const Vector &displacements, const Prestrain &prestrain,
                        bool frozen, Vector &forces) const {
  static thread_local Vector scratch, unknowns, own_forces;
  const Vector &rows = rows_of(element, basis, scratch);
  const Material &material = *element.material;
  const std::size_t dim = space.mesh.dim, width = dim * element.functions.size(), stride = stride_of(material);
  unknowns.resize(width);
  own_forces.assign(width, 0);
  for (std::size_t k = 0; k < element.functions.size(); ++k)
    for (std::size_t d = 0; d < dim; ++d)
      unknowns[dim * k + d] = displacements[dim * element.functions[k] + d];

  if (std::exchange(element.has_responded, false))
    element.current = element.converged;
  element.softening.clear();
  double *amplitudes = element.current.data() + element.points.size() * stride;
  std::fill_n(amplitudes, element.n_modes, 0.);
  for (std::size_t q = 0; q < element.points.size(); ++q) {
    const double *row = &rows[q * n_strains * width], weight = element.points[q].weight;
    double *slots = &element.current[q * stride];
    if (!frozen) {
      const double thermal =
          prestrain.temperature
              ? material.expansion * prestrain.temperature(space.mesh.map(element.cell)(element.points[q].xi))
              : 0;
      Mandel strain{-thermal, -thermal, -thermal};
      if (prestrain.initial_stress) {
        const Mat initial = prestrain.initial_stress(space.mesh.map(element.cell)(element.points[q].xi));
        const Mandel elastic_strain = to_mandel(symmetrize(material.constants.strain(initial)));
        std::transform(strain.begin(), strain.end(), elastic_strain.begin(), strain.begin(), std::plus());
      }
      for (std::size_t a = 0; a < n_strains; ++a)
        strain[a] += std::inner_product(unknowns.begin(), unknowns.end(), row + a * width, 0.);
      for (std::size_t m = 0; m < element.n_modes; ++m)
        amplitudes[m] += weight * element.modes[q * element.n_modes + m] * (strain[0] + strain[1] + strain[2]);
      respond_at(element, q, strain);
    }
    if (!has_relief(slots))
      continue;
    for (std::size_t a = 0; a < n_strains; ++a) {
      const double amount = weight * slots[relief + a];
      for (std::size_t i = 0; i < width; ++i)
        own_forces[i] += amount * row[a * width + i];
    }
  }
  for (std::size_t k = 0; k < element.functions.size() && (element.is_relieved || element.has_responded); ++k)
    for (std::size_t d = 0; d < dim; ++d)
      forces[dim * element.functions[k] + d] += own_forces[dim * k + d];
}

void Plasticity::respond_at(Element &element, unsigned q, const Mandel &strain) const {
  const Material &material = *element.material;
  const std::array<double, 36> &elastic = elastic_tangents[&material - materials.data()];
  double *slots = &element.current[q * stride_of(material)];
  if (material.constants.plane_stress) { // as in an elastic increment
    const double nu = material.constants.poisson;
    const double before =
        (slots[stress] + slots[stress + 1] - slots[relief] - slots[relief + 1]) * (1 - nu) / material.constants.young;
    slots[thickness_strain] -= nu / (1 - nu) * (strain[0] + strain[1] - before);
  } else
    slots[thickness_strain] = strain[2];
  Mandel elastic_stress{};
  for (std::size_t a = 0; a < n_strains; ++a) {
    elastic_stress[a] = std::inner_product(strain.begin(), strain.begin() + n_strains, &elastic[6 * a], 0.);
    slots[stress + a] = elastic_stress[a] + slots[relief + a];
  }
  if (material.law->stays_elastic(from_mandel(slots + stress, n_strains), slots + n_slots))
    return;

  element.has_responded = true;
  Symmetric tensor = from_mandel(strain.data(), n_strains);
  tensor[2][2] = slots[thickness_strain];
  const MaterialResponse response = respond(*material.law, material.constants, tensor, slots + n_slots);
  if (!std::isfinite(response.stress.norm()))
    throw ComputationError("the law of " + material.origin->title() + " gives a stress that is no number.");
  const Mandel sigma = to_mandel(response.stress);
  for (std::size_t a = 0; a < n_strains; ++a) {
    slots[stress + a] = sigma[a];
    slots[relief + a] = sigma[a] - elastic_stress[a];
  }
  slots[thickness_strain] = tensor[2][2];
  slots[plastic_strain] = response.plastic_strain;
  slots[plastic_work] = response.plastic_work;
  if (response.tangent) {
    std::array<double, 36> &change = element.softening.emplace_back(q, to_mandel(*response.tangent)).second;
    std::transform(change.begin(), change.end(), elastic.begin(), change.begin(), std::minus());
  }
}

void Plasticity::forget_cycles() {
  for (Element &element : elements)
    for (std::size_t q = 0; element.yielded && q < element.points.size(); ++q) {
      element.has_responded = true;
      element.material->law->forget_cycles(&element.converged[q * stride_of(*element.material) + n_slots]);
    }
}

void Plasticity::add_tangent(SparseMatrix &matrix) const {
  Basis basis(space);
  Vector scratch, left, right, dense;
  for (const Element &element : elements) {
    if (element.softening.empty())
      continue;
    const Vector &rows = rows_of(element, basis, scratch);
    const std::size_t width = space.mesh.dim * element.functions.size();
    left.clear();
    right.assign(element.softening.size() * n_strains * width, 0);
    for (const auto &[q, change] : element.softening) {
      const double *row = &rows[q * n_strains * width];
      double *product = &right[left.size()];
      left.insert(left.end(), row, row + n_strains * width);
      for (std::size_t a = 0; a < n_strains; ++a)
        for (std::size_t b = 0; b < n_strains; ++b) {
          const double factor = element.points[q].weight * change[6 * a + b];
          for (std::size_t i = 0; i < width; ++i)
            product[a * width + i] += factor * row[b * width + i];
        }
    }
    dense.assign(width * width, 0);
    add_transposed_product(left.data(), right.data(), left.size() / width, width, dense);
    matrix.add(element.functions, dense);
  }
}

void Plasticity::accept() {
  for (Element &element : elements) {
    element.converged = element.current;
    for (std::size_t q = 0; element.has_responded && q < element.points.size(); ++q) {
      const double *slots = &element.converged[q * stride_of(*element.material)];
      element.yielded = element.yielded || (!element.material->is_hyperelastic() && is_inelastic(slots));
      element.is_relieved = element.is_relieved || has_relief(slots);
    }
  }
}

bool Plasticity::has_yielded(unsigned cell) const {
  return std::any_of(elements.begin() + first_element[cell], elements.begin() + first_element[cell + 1],
                     [](const Element &e) { return e.yielded; });
}

unsigned Plasticity::nearest_point(const Element &element, const Vec &xi) {
  return std::min_element(element.points.begin(), element.points.end(),
                          [&](const CellPoint &a, const CellPoint &b) {
                            return (a.xi - xi).norm_square() < (b.xi - xi).norm_square();
                          }) -
         element.points.begin();
}

std::optional<Tangent> Plasticity::total_tangent(const Element &element, unsigned q) const {
  const Material &material = *element.material;
  const double *slots = &element.converged[q * stride_of(material)];
  if (!is_inelastic(slots))
    return {};
  const MaterialResponse present{from_mandel(slots + stress, 6), {}, slots[plastic_strain], slots[plastic_work]};
  Symmetric strain = symmetrize(material.constants.strain(Mat(present.stress - from_mandel(slots + relief, 6))));
  strain[2][2] = slots[thickness_strain];
  Vector state(slots + n_slots, slots + stride_of(material));
  return fissura::total_tangent(*material.law, material.constants, strain, present, state.data());
}

std::optional<Tangent> Plasticity::total_tangent(const Basis &at, const Vec &xi) const {
  const Element *element = find(at.cell, at.sides);
  return element != nullptr && element->is_relieved ? total_tangent(*element, nearest_point(*element, xi))
                                                    : std::nullopt;
}

void Plasticity::take_total_tangents() {
  for (Element &element : elements) {
    const std::array<double, 36> &elastic = elastic_tangents[element.material - materials.data()];
    element.softening.clear();
    for (unsigned q = 0; element.is_relieved && q < element.points.size(); ++q)
      if (const std::optional<Tangent> tangent = total_tangent(element, q)) {
        std::array<double, 36> &change = element.softening.emplace_back(q, to_mandel(*tangent)).second;
        std::transform(change.begin(), change.end(), elastic.begin(), change.begin(), std::minus());
      }
  }
}

std::optional<Plasticity::Response> Plasticity::response(const Basis &at, const Mat &strain) const {
  const Element *element = find(at.cell, at.sides);
  if (element == nullptr)
    return {};
  const std::size_t stride = stride_of(*element->material);
  if (element->yielded) {
    const double *slots = &element->converged[nearest_point(*element, at.xi) * stride];
    if (is_inelastic(slots))
      return Response{Mat(from_mandel(slots + stress, 6)), slots[plastic_strain], slots[plastic_work]};
  }
  double change = element->n_modes > 0 ? -trace(strain) : 0;
  for (std::size_t m = 0; m < element->n_modes; ++m) {
    const std::array<double, 4> &p = element->polynomials[m];
    change += element->converged[element->points.size() * stride + m] * (p[0] + vec(p[1], p[2], p[3]) * at.xi);
  }
  const Material &material = *element->material;
  if (!material.is_hyperelastic())
    return Response{material.constants.stress(strain + change / 3 * identity()), 0, 0};
  Symmetric projected = symmetrize(strain + change / 3 * identity());
  const Mat own(respond(*material.law, material.constants, projected, nullptr).stress);
  return Response{own, 0,
                  work_to_reach(*material.law, material.constants, projected) -
                      scalar_product(own, material.constants.strain(own)) / 2};
}

void transfer(Archive &archive, Plasticity::SavedPoint &point) { archive(point.position, point.material, point.slots); }

std::vector<Plasticity::SavedPoint> Plasticity::saved_points() const {
  std::vector<SavedPoint> saved;
  for (const Element &element : elements) {
    const CellMap map = space.mesh.map(element.cell);
    const std::size_t stride = stride_of(*element.material);
    for (std::size_t q = 0; q < element.points.size(); ++q) {
      const double *slots = &element.converged[q * stride];
      const bool is_virgin = std::all_of(slots + n_slots, slots + stride, [](double value) { return value == 0; });
      saved.push_back({map(element.points[q].xi), static_cast<unsigned>(element.material - materials.data()),
                       Vector(slots, slots + (is_virgin ? 0 : stride))});
    }
  }
  return saved;
}

// Checkpoints hold numbers alone: for each point its position, its material, the number of its slots, and those.
Vector Plasticity::to_stored(const std::vector<SavedPoint> &points) {
  Vector stored;
  for (const auto &[x, material, slots] : points) {
    stored.insert(stored.end(), {x[0], x[1], x[2], static_cast<double>(material), static_cast<double>(slots.size())});
    stored.insert(stored.end(), slots.begin(), slots.end());
  }
  return stored;
}

void Plasticity::transfer(Archive &archive) {
  Vector stored = archive.loading ? Vector() : to_stored(space.mesh.communicator.gather(saved_points()));
  archive(stored);
  if (archive.loading)
    load(stored);
}

void Plasticity::load(const Vector &saved) {
  for (const Material &material : materials) {
    std::vector<Vec> positions;
    std::vector<const double *> records;
    for (const double *record = saved.data(); record < saved.data() + saved.size();
         record += 5 + static_cast<std::size_t>(record[4]))
      if (record[3] == static_cast<double>(&material - materials.data())) {
        positions.push_back(vec(record[0], record[1], record[2]));
        records.push_back(record);
      }
    const BoxTree tree = BoxTree::of_points(positions);
    const std::size_t stride = stride_of(material);
    for (Element &element : elements) {
      const CellMap map = space.mesh.map(element.cell);
      element.has_responded = true;
      for (std::size_t q = 0; element.material == &material && q < element.points.size(); ++q) {
        const double *record = records.at(tree.nearest(map(element.points[q].xi)));
        std::copy_n(record + 5, std::min(static_cast<std::size_t>(record[4]), stride), &element.current[q * stride]);
      }
    }
  }
  accept();
}

} // namespace fissura
