#include "enrichment/cracks/front_vicinity.h"

namespace fissura {
namespace {

void find_radius(const LaneVec &x, LanePolar &polar) {
  const LaneVec offset = x - polar.frame.point;
  const Lanes ahead = offset * polar.frame.e1, above = offset * polar.frame.e2;
  polar.r = sqrt(square(ahead) + square(above));
  const Lanes inverse = 1 / if_less(0, polar.r, polar.r, 1);
  polar.cosine = if_less(0, polar.r, ahead * inverse, 1);
  polar.sine = above * inverse;
}

// From the larger of the two, which loses no digits. Both change their signs where θ continues past ±π.
void find_half_angle(int oriented_side, LanePolar &polar) {
  const Lanes larger = sqrt((1 + abs(polar.cosine)) * 0.5), smaller = abs(polar.sine) / (2 * larger);
  const Lanes sign = if_less(polar.sine, 0, -1, 1);
  const Lanes lap = if_less(polar.cosine, 0.5, if_less(sign * oriented_side, 0, -1, 1), 1);
  polar.half_sine = lap * sign * if_less(polar.cosine, 0, larger, smaller);
  polar.half_cosine = lap * if_less(polar.cosine, 0, smaller, larger);
}

} // namespace

void FrontVicinity::reset(const Front &new_front, const Vec &new_centre, double new_radius) {
  front = &new_front;
  centre = new_centre;
  radius = new_radius;
  chords.clear();
  const auto foot_on = [&](const Front::Chord &chord) { return chord.from + chord.foot(centre) * chord.along; };
  Vec foot = front->knots[0].point;
  for (const Front::Chord &chord : front->chords)
    if (const Vec own = foot_on(chord); (own - centre).norm_square() < (foot - centre).norm_square())
      foot = own;
  // Else the whole ball lies on the foot's side of the plane midway between that and any point of the chord.
  for (const Front::Chord &chord : front->chords)
    if (const double excess = (foot_on(chord) - centre).norm_square() - (foot - centre).norm_square();
        square(excess) <= square(2 * radius) * std::max((chord.from - foot).norm_square(),
                                                        (chord.from + chord.along - foot).norm_square()))
      chords.push_back(chord);
}

void FrontVicinity::start_on_chords(const LaneVec &x, Search &search) const {
  Lanes s, nearest = infinity, reach;
  for (const Front::Chord &chord : chords) {
    const LaneVec offset = x - LaneVec(chord.from), along(chord.along);
    const Lanes t = min(max(offset * along * chord.inverse_square, 0), 1);
    const LaneVec gap = offset - t * along;
    const Lanes squared = gap * gap;
    s = if_less(squared, nearest, chord.start + t * chord.length, s);
    reach = if_less(squared, nearest, chord.length, reach);
    nearest = min(squared, nearest);
  }
  search.s = s;
  search.reach = reach;
  search.goes_on = 1;
}

void FrontVicinity::find_span(Search &search) const {
  const std::array own{front->span_at(search.s[0]), front->span_at(search.s[1]), front->span_at(search.s[2]),
                       front->span_at(search.s[3])};
  using Span = FrontSpan<double>;
  const auto gather = [&](Vec Span::*member) {
    return lane_vec([&](unsigned lane) -> const Vec & { return own[lane].*member; });
  };
  search.span = {Lanes::of([&](unsigned lane) { return own[lane].start; }),
                 Lanes::of([&](unsigned lane) { return own[lane].inverse_length; }),
                 gather(&Span::point),
                 gather(&Span::tangent),
                 gather(&Span::quadratic),
                 gather(&Span::cubic),
                 gather(&Span::normal),
                 gather(&Span::turn)};
}

void FrontVicinity::step(const LaneVec &x, Search &search) const {
  const double length = front->length();
  const Lanes whole = search.goes_on * search.span.step_toward(x, search.s);
  const Lanes limited = min(max(whole, -search.reach), search.reach), s = search.s + limited;
  search.s = front->closed ? if_less(s, 0, s + length, if_less(s, length, s, s - length))
                           : if_less(abs(search.s + whole - length / 2), length / 2, s, search.s + whole);
  search.goes_on = if_less(abs(whole), least_step_along_front * search.reach, 0, 1);
}

void FrontVicinity::find_closest(const LaneVec *x, unsigned n_groups, LanePolar *polars) {
  if (chords.empty()) {
    const FrontFrame tip = front->at(0);
    for (unsigned g = 0; g < n_groups; ++g)
      polars[g].frame = {0, 0, LaneVec(tip.point), LaneVec(tip.e1), LaneVec(tip.e2), LaneVec(tip.e3), LaneVec()};
    return;
  }
  for (unsigned g = 0; g < n_groups; ++g)
    start_on_chords(x[g], searches[g]);
  for (unsigned g = 0; g < n_groups; ++g)
    find_span(searches[g]);
  Lanes goes_on = 1;
  for (unsigned iteration = 0; iteration < most_steps_along_front && goes_on.largest() > 0; ++iteration) {
    goes_on = 0;
    for (unsigned g = 0; g < n_groups; ++g) {
      step(x[g], searches[g]);
      goes_on += searches[g].goes_on;
    }
    for (unsigned g = 0; g < n_groups; ++g)
      if (Search &own = searches[g]; abs((own.s - own.span.start) * own.span.inverse_length - 0.5).largest() >= 0.5)
        find_span(own);
  }
  for (unsigned g = 0; g < n_groups; ++g) {
    polars[g].frame.s = searches[g].s;
    searches[g].span.complete(polars[g].frame);
  }
}

void FrontVicinity::find_polar(const LaneVec *x, unsigned n_groups, int side, LanePolar *polars) {
  searches.resize(std::max<std::size_t>(searches.size(), n_groups));
  Lanes farthest;
  vectorised([&] {
    for (unsigned g = 0; g < n_groups; ++g)
      farthest = max(farthest, (x[g] - LaneVec(centre)) * (x[g] - LaneVec(centre)));
  });
  if (farthest.largest() > square(radius))
    reset(*front, centre, 1.1 * std::sqrt(farthest.largest()));
  vectorised([&] {
    find_closest(x, n_groups, polars);
    for (unsigned g = 0; g < n_groups; ++g)
      find_radius(x[g], polars[g]);
    for (unsigned g = 0; g < n_groups; ++g)
      find_half_angle(side * front->orientation, polars[g]);
  });
}

} // namespace fissura
