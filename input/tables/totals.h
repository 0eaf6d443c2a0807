#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace fissura {

/// What a row under a table may say of the others.
enum class Statistic { sum, mean, maximum, minimum, count, deviation };

/// From a label such as "Total:" or "max".
std::optional<Statistic> statistic_named(std::string_view label);

/// Whether `value` is that statistic of `values`, as far as it is written in `field`.
bool is_statistic(Statistic statistic, const std::vector<double> &values, double value, std::string_view field);

} // namespace fissura
