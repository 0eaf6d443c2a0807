#include "enrichment/enriched_values.h"

#include "base/assertions.h"

#include <deal.II/base/function.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_enriched.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <deque>

// Every piece has its own points, and setting up FEValues for them would take longer than using it. So one is kept for
// each size of batch, on a scratch cell, and the mapping and the base elements read the batch instead of a quadrature.

namespace fissura {
namespace {

template <int dim>
using Cell = typename dealii::Triangulation<dim>::cell_iterator;
template <int dim>
using MappingData = dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim>;
template <int dim>
using ElementData = dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim, dim>;

template <int dim>
dealii::Point<dim> to_point(const Vec &v) {
  dealii::Point<dim> p;
  for (unsigned d = 0; d < dim; ++d)
    p[d] = v[d];
  return p;
}

/// What the scratch cell stands for at present.
template <int dim>
struct Present {
  const PointBatch *batch = nullptr;
  std::size_t n_factors = 0;
  /// The batch's points in space, and the number of the one that was last asked for.
  std::vector<dealii::Point<dim>> points;
  mutable std::size_t last = 0;

  const LaneFunction &factor(std::size_t group, unsigned f) const { return batch->factors[group * n_factors + f]; }

  /// The number of the point at `x`. They are mostly asked for in turn.
  std::size_t find(const dealii::Point<dim> &x) const {
    for (std::size_t n_tried = 1; points[last].distance_square(x) > 0; ++n_tried) {
      FISSURA_ASSERT(n_tried < points.size());
      last = last + 1 < points.size() ? last + 1 : 0;
    }
    return last;
  }
};

/// One tip function, for FE_Enriched. It would ask for each function's value and gradient apart, and each would need a
/// search along the front. So the Enrichment has been evaluated once at each point, and this looks the point up.
template <int dim>
class TipFunction : public dealii::Function<dim> {
public:
  TipFunction(const Present<dim> &present, unsigned factor) : present(present), factor(factor) {}

  double value(const dealii::Point<dim> &x, unsigned /*component*/) const override {
    const std::size_t q = present.find(x);
    return present.factor(q / Lanes::size, factor).value[q % Lanes::size];
  }
  dealii::Tensor<1, dim> gradient(const dealii::Point<dim> &x, unsigned /*component*/) const override {
    const std::size_t q = present.find(x);
    return to_point<dim>(in_lane(present.factor(q / Lanes::size, factor).gradient, q % Lanes::size));
  }

private:
  const Present<dim> &present;
  const unsigned factor;
};

/// Gives the true places of the batch's points, which the cell's own map has found four at a time.
template <int dim>
class BatchMapping : public dealii::MappingFE<dim> {
public:
  BatchMapping(const dealii::FiniteElement<dim> &linear, const Present<dim> &present)
      : dealii::MappingFE<dim>(linear), present(present) {}

  /// The scratch cell never moves, so FEValues would take each cell for a translation of the last.
  dealii::CellSimilarity::Similarity fill_fe_values(const Cell<dim> & /*cell*/, dealii::CellSimilarity::Similarity,
                                                    const dealii::Quadrature<dim> & /*rule*/,
                                                    const typename dealii::Mapping<dim>::InternalDataBase & /*data*/,
                                                    MappingData<dim> &output) const override {
    output.quadrature_points = present.points;
    return dealii::CellSimilarity::none;
  }

private:
  const Present<dim> &present;
};

/// A Lagrange element whose functions are the batch's factors from `first` on, in the order of our nodes. The Space
/// joins the cells, so its `Base` is a discontinuous one.
template <int dim, typename Base>
class BatchElement : public Base {
public:
  BatchElement(const Lagrange &shape, const Present<dim> &present, unsigned first)
      : Base(shape.degree), shape(shape), present(present), first(first) {}

  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override {
    return std::make_unique<BatchElement>(shape, present, first);
  }

private:
  void fill_fe_values(const Cell<dim> & /*cell*/, dealii::CellSimilarity::Similarity,
                      const dealii::Quadrature<dim> & /*rule*/, const dealii::Mapping<dim> & /*mapping*/,
                      const typename dealii::Mapping<dim>::InternalDataBase & /*mapping_data*/,
                      const MappingData<dim> & /*mapped*/,
                      const typename dealii::FiniteElement<dim>::InternalDataBase & /*data*/,
                      ElementData<dim> &output) const override {
    vectorised([&] {
      for (unsigned n = 0; n < shape.n_nodes(); ++n) {
        double *values = &output.shape_values(n, 0);
        dealii::Tensor<1, dim> *gradients = &output.shape_gradients(n, 0);
        for (std::size_t group = 0; group < present.batch->n_groups; ++group) {
          const LaneFunction function = present.factor(group, first + n);
          function.value.store(values + group * Lanes::size);
          for (unsigned lane = 0; lane < Lanes::size; ++lane)
            for (unsigned d = 0; d < dim; ++d)
              gradients[group * Lanes::size + lane][d] = function.gradient[d][lane];
        }
      }
    });
  }

  const Lagrange &shape;
  const Present<dim> &present;
  const unsigned first;
};

template <int dim, typename Base>
class EnrichedValues {
public:
  explicit EnrichedValues(const EnrichedElement &wanted) : mapping(Base(1), present) {
    using Enrichment = std::function<const dealii::Function<dim> *(const Cell<dim> &)>;
    const BatchElement<dim, Base> shapes(*wanted.shape, present, 0),
        hats(wanted.shape->linear(), present, wanted.hat_factor(0));
    std::vector<const dealii::FiniteElement<dim> *> partitions;
    std::vector<std::vector<Enrichment>> enrichments;
    if (wanted.has_indicator) { // every point of a batch lies in the piece
      partitions.push_back(&shapes);
      enrichments.push_back({[this](const Cell<dim> &) { return &unity; }});
    }
    if (wanted.n_tip_functions > 0) {
      partitions.push_back(&hats);
      enrichments.emplace_back();
    }
    for (unsigned j = 0; j < wanted.n_tip_functions; ++j)
      enrichments.back().emplace_back([function = &tip_functions.emplace_back(present, wanted.tip_factor(j))](
                                          const Cell<dim> &) { return function; });
    element = std::make_unique<dealii::FE_Enriched<dim>>(&shapes, partitions, enrichments);
    dealii::GridGenerator::reference_cell(scratch, element->reference_cell());
    present.n_factors = wanted.n_factors();
  }

  static const dealii::FEValues<dim> &on_batch(const EnrichedElement &wanted, const PointBatch &batch) {
    static thread_local std::map<std::tuple<const Lagrange *, bool, unsigned>, EnrichedValues> all;
    return all.try_emplace({wanted.shape, wanted.has_indicator, wanted.n_tip_functions}, wanted)
        .first->second.on(batch);
  }

private:
  const dealii::FEValues<dim> &on(const PointBatch &batch) {
    present.batch = &batch;
    present.last = 0;
    present.points.resize(batch.n_groups * Lanes::size);
    for (std::size_t q = 0; q < present.points.size(); ++q)
      present.points[q] = to_point<dim>(in_lane(batch.positions[q / Lanes::size], q % Lanes::size));
    std::unique_ptr<dealii::FEValues<dim>> &values = by_size[batch.n_groups - 1];
    if (!values)
      values = std::make_unique<dealii::FEValues<dim>>(
          mapping, *element, dealii::Quadrature<dim>(std::vector<dealii::Point<dim>>(batch.n_groups * Lanes::size)),
          dealii::update_values | dealii::update_gradients | dealii::update_quadrature_points);
    values->reinit(scratch.begin());
    return *values;
  }

  Present<dim> present;
  const dealii::Functions::ConstantFunction<dim> unity{1.};
  std::deque<TipFunction<dim>> tip_functions;
  dealii::Triangulation<dim> scratch;
  const BatchMapping<dim> mapping;
  std::unique_ptr<dealii::FE_Enriched<dim>> element;
  std::array<std::unique_ptr<dealii::FEValues<dim>>, PointBatch::most_groups> by_size;
};

/// One function of FEValues at the points of a batch.
template <int dim>
struct Row {
  const double *values;
  const dealii::Tensor<1, dim> *gradients;

  LaneFunction operator()(std::size_t group) const {
    LaneFunction read{Lanes::load(values + group * Lanes::size)};
    for (unsigned d = 0; d < dim; ++d)
      read.gradient[d] = Lanes::of([&](unsigned lane) { return gradients[group * Lanes::size + lane][d]; });
    return read;
  }
};

/// Sets or adds to one sum in every group.
template <typename Read>
void add_term(const Read &read, double weight, bool is_first, std::size_t n_groups, std::size_t stride,
              LaneFunction *sum) {
  for (std::size_t group = 0; group < n_groups; ++group, sum += stride) {
    const LaneFunction term = read(group);
    if (is_first)
      *sum = {weight * term.value, weight * term.gradient};
    else
      *sum = {sum->value + weight * term.value, sum->gradient + weight * term.gradient};
  }
}

template <int dim>
void combine(const EnrichedElement &element, const Combinations &combinations, PointBatch &batch) {
  const bool is_plain = !element.has_indicator && element.n_tip_functions == 0;
  const auto on = element.shape->simplex ? EnrichedValues<dim, dealii::FE_SimplexDGP<dim>>::on_batch
                                         : EnrichedValues<dim, dealii::FE_DGQ<dim>>::on_batch;
  const dealii::FEValues<dim> *values = is_plain ? nullptr : &on(element, batch);
  vectorised([&, n_factors = element.n_factors(), n_sums = combinations.ends.size(), n_groups = batch.n_groups] {
    for (std::size_t k = 0, t = 0; k < n_sums; ++k) {
      const std::size_t first = t;
      const auto add = [&](const auto &read, double weight) {
        add_term(read, weight, t == first, n_groups, n_sums, &batch.sums[k]);
      };
      if (first == combinations.ends[k])
        add([](std::size_t) { return LaneFunction(); }, 0);
      for (; t < combinations.ends[k]; ++t)
        if (const Combinations::Term &term = combinations.terms[t]; term.is_factor || is_plain)
          add([&, own = &batch.factors[term.function]](std::size_t group) { return own[group * n_factors]; },
              term.weight);
        else
          add(Row<dim>{&values->shape_value(term.function, 0), &values->shape_grad(term.function, 0)}, term.weight);
    }
  });
}

} // namespace

void combine_functions(const EnrichedElement &element, const Combinations &combinations, PointBatch &batch) {
  batch.sums.resize(std::max(batch.sums.size(), batch.n_groups * combinations.ends.size()));
  if (element.shape->dim == 2)
    combine<2>(element, combinations, batch);
  else
    combine<3>(element, combinations, batch);
}

} // namespace fissura
