#include "simulator/growth/growth_state.h"

#include "simulator/growth/planned_path.h"

namespace fissura {

void transfer(Archive &archive, Spectrum::Level &level) { archive(level.low, level.high, level.count); }

void transfer(Archive &archive, OrderedCycle &cycle) { archive(cycle.low, cycle.high, cycle.valley_before, cycle.end); }

void transfer(Archive &archive, Station &station) {
  PointCycle &cycle = station.cycle;
  Trend &trend = station.trend;
  archive(station.s, station.point, station.e1, station.e2, station.kink, station.k_doubt, station.ligament);
  archive(cycle.k_max, cycle.is_reversed, cycle.ratio, cycle.other_share, cycle.opening);
  archive(trend.advance, trend.squared_before, trend.turn, trend.lag, trend.aside);
}

void transfer(Archive &archive, GrowingFront &front) {
  archive(front.crack, front.number, front.closed, front.length, front.size, front.cell_size, front.extension,
          front.has_trend, front.stations);
}

std::vector<Crack> GrownCracks::shaped(const Model &model) const {
  std::vector<Crack> all = model.cracks;
  for (unsigned c = 0; c < all.size(); ++c) {
    cracks[c].shape(all[c], model.scope.dim, model.body.get());
    all[c].least_room = least_rooms[c];
    if (all[c].tip_functions.size() > 0)
      all[c].tip_functions = TipFunctions::elastic();
  }
  for (unsigned c = 0; c < all.size(); ++c) {
    std::vector<Crack::Junction> &junctions = all[c].junctions;
    const auto is_gone = [&](const Crack::Junction &j) { return j.crack == c || cracks[j.crack].is_absorbed; };
    junctions.erase(std::remove_if(junctions.begin(), junctions.end(), is_gone), junctions.end());
  }
  return all;
}

// The rate is taken as exponential in the extension, as that format's own version took it.
double PendingAdvance::arrive(std::vector<GrowingFront> &fronts,
                              const std::function<double(const PointCycle &)> &law) const {
  double nearest = infinity, last_rate = rate;
  for (GrowingFront &front : fronts) {
    const auto extension = extensions.find({front.crack, front.number});
    front.extension = extension != extensions.end() ? extension->second : 0;
    for (const Station &station : front.stations)
      if (const double distance = (station.point - lead).norm();
          distance < std::min(nearest, length + front.weight(1) * (front.length > 0 ? 1 : 0))) {
        nearest = distance;
        last_rate = law(station.cycle);
      }
  }
  const double growth = std::log(last_rate / rate);
  return length / rate *
         (last_rate == 0            ? 2
          : std::isinf(last_rate)   ? 0.5
          : std::abs(growth) < 1e-9 ? 1
                                    : -std::expm1(-growth) / growth);
}

std::vector<GrowingCrack> GrowthState::ready_to_grow() const {
  std::vector<GrowingCrack> ready = geometry.cracks;
  for (unsigned c = 0; c < lips.size(); ++c)
    if (!lips[c].points.empty())
      ready[c] = lips[c];
  return ready;
}

void GrowthState::take_lips_from(const Space &space) {
  lips.assign(geometry.cracks.size(), {});
  for (const Front &front : space.cracks.fronts)
    if (space.mesh.dim == 3 && geometry.cracks[front.crack].points.empty() && lips[front.crack].points.empty())
      lips[front.crack] = take_lips(space, front.crack);
}

void GrowthState::transfer(Archive &archive) {
  if (archive.format == 1)
    return read_format_1(archive);
  archive(advance, geometry.cracks, geometry.least_rooms, lips, fronts, energy.potential, energy.strain_energy,
          energy.lowest_g, energy.highest_g, n_fragments, cycles, step_error, k_error, shape_error, increment,
          has_warned_of_yielding, end);
  // The wake's cracks share this description, and never merge.
  for (GrowingCrack &crack : geometry.cracks)
    archive(crack.is_absorbed);
}

void GrowthState::transfer_spectra(Archive &archive) {
  for (GrowingFront &front : fronts)
    for (Station &station : front.stations) {
      Spectrum spectrum = archive.loading ? Spectrum() : *station.cycle.spectrum;
      archive(spectrum.levels, spectrum.n_cycles);
      if (archive.loading)
        station.cycle.spectrum = std::make_shared<Spectrum>(std::move(spectrum));
    }
}

void GrowthState::transfer_memories(Archive &archive) {
  for (GrowingFront &front : fronts)
    for (Station &station : front.stations) {
      PointMemory &memory = station.memory;
      archive(station.cycle.size, station.cycle.temperature, memory.state, memory.growth, memory.k_open,
              memory.shut_valley, memory.slowing);
      if (station.cycle.spectrum) {
        Spectrum spectrum = *station.cycle.spectrum;
        archive(spectrum.order);
        if (archive.loading)
          station.cycle.spectrum = std::make_shared<Spectrum>(std::move(spectrum));
      }
    }
}

// It has no estimate of the error so far.
void GrowthState::read_format_1(Archive &archive) {
  PendingAdvance made;
  std::map<std::array<unsigned, 2>, double> shares;
  double k_before = 0;
  unsigned n_fronts = 0;
  archive(advance, geometry.cracks, cycles, increment, made.extensions, shares, made.lead, made.length, made.rate,
          k_before, n_fronts, n_fragments, end);
  geometry.least_rooms.assign(geometry.cracks.size(), increment / 2);
  step_error = std::nan("");
  pending = made;
}

} // namespace fissura
