#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace fissura {

using Constants = std::map<std::string, double>;

/// A formula typed by the user, evaluated by muParser. Copies share one parser.
class Expression {
public:
  /// Throws an InputError that begins with `place`.
  Expression(const std::string &text, const Constants &constants, const std::vector<std::string> &variables,
             std::string place);

  /// `values` are those of the variables, in order. Throws an InputError if the result is not finite.
  double operator()(const double *values = nullptr) const;
  /// As above, but a result that is not finite is returned.
  double unchecked(const double *values) const;

  bool is_constant() const;

  /// Whether `name` can be a constant's: an identifier that is no function, coordinate or pi.
  static bool is_free_name(const std::string &name);

private:
  struct Parser;
  std::shared_ptr<Parser> parser;
};

} // namespace fissura
