#pragma once

#include "base/errors.h"
#include "base/tensors.h"

#include <array>
#include <cstdint>
#include <cstring>
#include <map>
#include <optional>
#include <variant>

namespace [[gnu::visibility("default")]] fissura {

/// Writes values to bytes, or reads them back, with one description of a type for both: `archive(a, b, c)`.
/// A struct takes part through a function `transfer(Archive &, Struct &)`. Numbers are in the machine's byte order.
class Archive {
public:
  Archive() = default;
  explicit Archive(std::string bytes) : bytes(std::move(bytes)), loading(true) {}

  template <typename... Values>
  void operator()(Values &...values) {
    (item(values), ...);
  }

  std::string unread() const { return bytes.substr(position); }

  std::string bytes;
  const bool loading = false;

private:
  void raw(void *data, std::size_t size) {
    if (!loading)
      bytes.append(static_cast<const char *>(data), size);
    else if (size > bytes.size() - position)
      throw InputError("the stored data end too early.");
    else if (size > 0)
      std::memcpy(data, &bytes[position], size);
    position += size;
  }

  std::uint64_t count(std::uint64_t size) {
    item(size);
    if (loading && size > bytes.size() - position)
      throw InputError("the stored data end too early.");
    return size;
  }

  template <typename T>
  void item(T &value) {
    if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>)
      raw(&value, sizeof(T));
    else
      transfer(*this, value);
  }
  void item(Vec &v) { (*this)(v[0], v[1], v[2]); }
  void item(std::string &text) {
    text.resize(count(text.size()));
    raw(text.data(), text.size());
  }
  template <typename T, std::size_t n>
  void item(std::array<T, n> &values) {
    for (T &value : values)
      item(value);
  }
  template <typename T>
  void item(std::vector<T> &values) {
    values.resize(count(values.size()));
    for (T &value : values)
      item(value);
  }
  template <typename Key, typename T>
  void item(std::map<Key, T> &values) {
    auto entry = values.begin();
    std::map<Key, T> loaded;
    for (std::uint64_t left = count(values.size()); left > 0; --left) {
      Key key = loading ? Key() : entry->first;
      item(key);
      item(loading ? loaded[key] : (entry++)->second);
    }
    if (loading)
      values = std::move(loaded);
  }
  template <typename T>
  void item(std::optional<T> &value) {
    bool has_value = value.has_value();
    item(has_value);
    if (has_value)
      item(loading ? value.emplace() : *value);
  }

  template <typename A, typename B>
  void item(std::pair<A, B> &pair) {
    (*this)(pair.first, pair.second);
  }
  template <typename A, typename B>
  void item(std::variant<A, B> &value) {
    bool is_second = value.index() == 1;
    item(is_second);
    if (loading && is_second)
      value = B();
    std::visit([&](auto &held) { item(held); }, value);
  }

  std::size_t position = 0;
};

template <typename... Values>
std::string bytes_of(Values &...values) {
  Archive archive;
  archive(values...);
  return std::move(archive.bytes);
}

} // namespace fissura
