#include "enrichment/enriched_values.h"

#include "enrichment/lagrange_element.h"

#include <deal.II/base/function.h>
#include <deal.II/fe/fe_enriched.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <deque>
#include <list>

namespace fissura {
namespace {

template <int dim>
using Cell = typename dealii::Triangulation<dim>::cell_iterator;
template <int dim>
using Points = std::vector<dealii::Point<dim>>;

/// Neighbouring whole cells take turns among a few rules and elements, whose FEValues are kept.
constexpr std::size_t n_kept_values = 6;

/// What the scratch cell stands for at present. The elements and the mappings are shared and never change: they find
/// this through the cell's user pointer.
template <int dim>
struct Batch {
  /// One column of the table.
  class TipFunction : public dealii::Function<dim> {
  public:
    TipFunction(const Batch &batch, unsigned j) : batch(batch), j(j) {}

    double value(const dealii::Point<dim> &x, unsigned /*component*/) const override {
      return batch.tips->values[batch.row_of(x) + j];
    }
    dealii::Tensor<1, dim> gradient(const dealii::Point<dim> &x, unsigned /*component*/) const override {
      return to_point<dim>(batch.tips->gradients[batch.row_of(x) + j]);
    }

  private:
    const Batch &batch;
    const unsigned j;
  };

  static Batch &of(const Cell<dim> &cell) { return *static_cast<Batch *>(cell->user_pointer()); }

  /// FE_Enriched passes the mapping's own points, so no search is needed. One would find a copy too.
  std::size_t row_of(const dealii::Point<dim> &x) const {
    const dealii::Point<dim> *first = points->data(), *last = first + points->size();
    const bool is_own = std::less_equal()(first, &x) && std::less()(&x, last);
    return n_tip_functions * ((is_own ? &x : std::find(first, last, x)) - first);
  }

  const CellMap *map = nullptr;
  const TipTable *tips = nullptr;
  unsigned n_tip_functions = 0;
  const Points<dim> *points = nullptr;
  std::deque<TipFunction> tip_functions;
};

/// Maps the scratch cell onto the batch's. Its first vertex is the origin, or a small cell would lose digits.
template <int dim>
class BatchMapping : public dealii::MappingFE<dim> {
public:
  explicit BatchMapping(const Lagrange &geometry)
      : dealii::MappingFE<dim>(LagrangeElement<dim>(geometry)), n_nodes(geometry.n_nodes()) {}

  static const BatchMapping &get(const Lagrange &geometry) {
    static std::map<const Lagrange *, BatchMapping> all;
    return all.try_emplace(&geometry, geometry).first->second;
  }

  /// The scratch cell never moves, so FEValues would take each cell for a translation of the last.
  dealii::CellSimilarity::Similarity
  fill_fe_values(const Cell<dim> &cell, dealii::CellSimilarity::Similarity /*guessed*/,
                 const dealii::Quadrature<dim> &rule, const typename dealii::Mapping<dim>::InternalDataBase &data,
                 dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim> &output) const override {
    Batch<dim>::of(cell).points = &output.quadrature_points;
    return dealii::MappingFE<dim>::fill_fe_values(cell, dealii::CellSimilarity::none, rule, data, output);
  }

private:
  Points<dim> compute_mapping_support_points(const Cell<dim> &cell) const override {
    const CellMap &map = *Batch<dim>::of(cell).map;
    Points<dim> nodes(n_nodes);
    for (unsigned n = 0; n < n_nodes; ++n)
      nodes[n] = to_point<dim>(map.points[n] - map.points[0]);
    return nodes;
  }

  const unsigned n_nodes;
};

template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> make_element(const EnrichedElement &wanted) {
  using Enrichment = std::function<const dealii::Function<dim> *(const Cell<dim> &)>;
  static const dealii::Functions::ConstantFunction<dim> unity(1.);
  const Enrichment one = [](const Cell<dim> &) { return &unity; };
  const LagrangeElement<dim> shapes(*wanted.shape), hats(wanted.shape->linear());

  std::vector<const dealii::FiniteElement<dim> *> partitions;
  std::vector<std::vector<Enrichment>> enrichments;
  if (wanted.has_indicator) { // every point of a batch lies in the piece
    partitions.push_back(&shapes);
    enrichments.push_back({one});
  }
  std::vector<Enrichment> on_hats(wanted.shape->degree - 1, one);
  for (unsigned j = 0; j < wanted.n_tip_functions; ++j)
    on_hats.emplace_back([j](const Cell<dim> &cell) { return &Batch<dim>::of(cell).tip_functions[j]; });
  if (!on_hats.empty()) {
    partitions.push_back(&hats);
    enrichments.push_back(on_hats);
  }
  return std::make_unique<dealii::FE_Enriched<dim>>(&shapes, partitions, enrichments);
}

template <int dim>
const dealii::FiniteElement<dim> &get_element(const EnrichedElement &wanted) {
  static std::map<std::tuple<const Lagrange *, bool, unsigned>, std::unique_ptr<dealii::FiniteElement<dim>>> all;
  auto &element = all[{wanted.shape, wanted.has_indicator, wanted.n_tip_functions}];
  if (!element)
    element = make_element<dim>(wanted);
  return *element;
}

template <int dim>
class Values : public EnrichedValues {
public:
  void reinit(const EnrichedElement &element, const CellMap &map, const Vec *reference_points, unsigned n_points,
              const TipTable &tips) override {
    const dealii::FiniteElement<dim> &fe = get_element<dim>(element);
    if (scratch.n_levels() == 0) {
      dealii::GridGenerator::reference_cell(scratch, fe.reference_cell());
      scratch.begin()->set_user_pointer(&batch);
    }
    batch.map = &map;
    batch.tips = &tips;
    batch.n_tip_functions = element.n_tip_functions;
    while (batch.tip_functions.size() < element.n_tip_functions)
      batch.tip_functions.emplace_back(batch, batch.tip_functions.size());

    points.resize(n_points);
    std::transform(reference_points, reference_points + n_points, points.begin(), to_point<dim>);
    bring_to_front(BatchMapping<dim>::get(map.affine ? map.element->linear() : *map.element), fe);
    kept.front().reinit(scratch.begin());
  }

  void combine(unsigned q, const Combinations &sums, double *values, Vec *gradients) const override {
    const dealii::FEValues<dim> &fe_values = kept.front();
    const Combinations::Term *term = sums.terms.data();
    for (const unsigned end : sums.ends) {
      double value = 0;
      dealii::Tensor<1, dim> gradient;
      for (; term != sums.terms.data() + end; ++term) {
        value += term->weight * fe_values.shape_value(term->function, q);
        gradient += term->weight * fe_values.shape_grad(term->function, q);
      }
      *values++ = value;
      *gradients++ = to_vec<dim>(gradient);
    }
  }

private:
  void bring_to_front(const dealii::Mapping<dim> &mapping, const dealii::FiniteElement<dim> &fe) {
    const auto fitting = std::find_if(kept.begin(), kept.end(), [&](const dealii::FEValues<dim> &values) {
      return &values.get_fe() == &fe && &values.get_mapping() == &mapping &&
             values.get_quadrature().get_points() == points;
    });
    if (fitting != kept.end())
      return kept.splice(kept.begin(), kept, fitting);
    if (kept.size() == n_kept_values)
      kept.pop_back();
    kept.emplace_front(mapping, fe, dealii::Quadrature<dim>(points),
                       dealii::update_values | dealii::update_gradients | dealii::update_quadrature_points);
  }

  Batch<dim> batch;
  dealii::Triangulation<dim> scratch;
  Points<dim> points;
  /// The last used comes first.
  std::list<dealii::FEValues<dim>> kept;
};

} // namespace

std::unique_ptr<EnrichedValues> EnrichedValues::make(unsigned dim) {
  if (dim == 2)
    return std::make_unique<Values<2>>();
  return std::make_unique<Values<3>>();
}

} // namespace fissura
