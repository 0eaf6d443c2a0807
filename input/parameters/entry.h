#pragma once

#include "base/tensors.h"

namespace fissura {

/// The declaration of one entry of a block. It checks the user's value, and it is the manual's text.
struct Entry {
  enum class Type {
    number,
    integer,
    integers,
    boolean,
    choice,
    text,
    path,
    paths,
    vector,    ///< one number per dimension
    points,    ///< vectors, separated by ';'
    pairs,     ///< pairs of numbers, separated by ';'
    function,  ///< of x, y and z
    functions, ///< separated by ','
    of_temperature,
    components, ///< some of x, y, z
    boundaries,
    regions,
    cracks
  };

  /// The entry is required unless it is given a default or made optional.
  Entry(std::string name, Type type, std::string description)
      : name(std::move(name)), type(type), description(std::move(description)) {}
  Entry(std::string name, std::vector<std::string> choices, std::string description)
      : name(std::move(name)), type(Type::choice), description(std::move(description)), choices(std::move(choices)) {}

  Entry &by_default(std::string value);
  /// The entry may be left out, or set to `word`, which says what happens then.
  Entry &optional(std::string word);
  /// Its text is made of names, in which a '#' may stand.
  Entry &of_names();
  Entry &above(double bound);
  Entry &at_least(double bound);
  Entry &below(double bound);
  Entry &at_most(double bound);

  bool in_range(double value) const;
  /// "a number above 0", "one of: ...".
  std::string form() const;

  std::string name;
  Type type;
  std::string description;
  std::vector<std::string> choices;
  std::string default_value, absent_word;
  double lower = -infinity, upper = infinity;
  bool lower_included = true, upper_included = true, holds_names = false;
};

} // namespace fissura
