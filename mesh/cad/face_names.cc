#include "base/sets.h"
#include "base/text.h"
#include "mesh/cad/cad_part.h"

#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <STEPControl_Reader.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_FaceSurface.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TopExp_Explorer.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

namespace fissura {

std::vector<std::pair<std::string, CadPart::Face>> named_faces(const std::filesystem::path &path) {
  STEPControl_Reader reader;
  if (!contains(std::array{".step", ".stp"}, fold(path.extension().string())) ||
      reader.ReadFile(path.c_str()) != IFSelect_RetDone)
    return {};
  std::vector<std::pair<std::string, Handle(StepShape_FaceSurface)>> named;
  for (int i = 1; i <= reader.StepModel()->NbEntities(); ++i)
    if (const auto face = Handle(StepShape_FaceSurface)::DownCast(reader.StepModel()->Value(i)); face && face->Name()) {
      // Some programs write NONE for no name. A number would be taken for that of another face.
      const std::string name = trim(decode_text(face->Name()->ToCString(), "a face's name"));
      if (name.find_first_not_of("0123456789") != std::string::npos && name != "NONE")
        named.emplace_back(name, face);
    }
  if (named.empty())
    return {};
  reader.TransferRoots();
  std::map<const void *, std::string> names;
  for (const auto &[name, face] : named)
    for (TopExp_Explorer own(TransferBRep::ShapeResult(reader.WS()->TransferReader()->TransientProcess(), face),
                             TopAbs_FACE);
         own.More(); own.Next())
      names[own.Current().TShape().get()] = name;
  // An assembly may place one face many times.
  std::vector<std::pair<std::string, CadPart::Face>> found;
  for (TopExp_Explorer placed(reader.OneShape(), TopAbs_FACE); placed.More(); placed.Next())
    if (const auto name = names.find(placed.Current().TShape().get()); name != names.end()) {
      GProp_GProps measures;
      BRepGProp::SurfaceProperties(placed.Current(), measures);
      const gp_Pnt centre = measures.CentreOfMass();
      found.emplace_back(name->second, CadPart::Face{vec(centre.X(), centre.Y(), centre.Z()), measures.Mass()});
    }
  return found;
}

} // namespace fissura
