#pragma once

#include "base/errors.h"

#include <pugixml.hpp>

#include <string_view>
#include <vector>

namespace fissura {

/// A VTK XML file, whose arrays may be text, base64 or appended, and compressed by zlib, LZ4 or LZMA.
class VtkFile {
public:
  /// `bytes` must outlive it. Throws an InputError.
  VtkFile(std::string_view bytes, std::string place);

  pugi::xml_node root() const { return document.child("VTKFile"); }
  /// The values of a DataArray, which must be `count` unless that is left out.
  std::vector<double> values(const pugi::xml_node &array, std::size_t count = std::string::npos) const;

  InputError error(const pugi::xml_node &node, const std::string &problem) const;

private:
  std::string unpack(const pugi::xml_node &array) const;

  std::string place;
  /// The raw data after the XML would not pass as XML.
  std::string_view xml, appended;
  bool is_appended_raw = false;
  pugi::xml_document document;
};

} // namespace fissura
