#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace fissura {

/// 0, 1, …, n - 1.
inline std::vector<unsigned> indices(std::size_t n) {
  std::vector<unsigned> all(n);
  std::iota(all.begin(), all.end(), 0U);
  return all;
}

/// The finaliser of SplitMix64: numbers that are near each other go far apart, so that sums of them are unique.
inline std::uint64_t scatter(std::uint64_t z) {
  z = (z + 1) * 0x9e3779b97f4a7c15U;
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31U);
}

/// Union-find in which the lowest member names each set.
class DisjointSets {
public:
  explicit DisjointSets(std::size_t size) : parent(indices(size)) {}

  unsigned find(unsigned i) {
    while (parent[i] != i)
      i = parent[i] = parent[parent[i]];
    return i;
  }

  void join(unsigned a, unsigned b) {
    a = find(a);
    b = find(b);
    parent[std::max(a, b)] = std::min(a, b);
  }

  /// Numbers the sets from 0 in the order of their lowest members, and gives each member its set's number.
  std::vector<unsigned> labels() {
    std::vector<unsigned> label(parent.size());
    unsigned n_sets = 0;
    for (unsigned i = 0; i < parent.size(); ++i)
      label[i] = find(i) == i ? n_sets++ : label[find(i)];
    return label;
  }

private:
  std::vector<unsigned> parent;
};

template <typename T>
void sort_unique(std::vector<T> &values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

template <typename Container, typename T>
bool contains(const Container &values, const T &value) {
  return std::find(values.begin(), values.end(), value) != values.end();
}

/// The position of `value`, which is appended first if it is new.
template <typename T>
unsigned find_or_append(std::vector<T> &values, const T &value) {
  const auto position = static_cast<unsigned>(std::find(values.begin(), values.end(), value) - values.begin());
  if (position == values.size())
    values.push_back(value);
  return position;
}

} // namespace fissura
