include steel.inc

subsection Mesh
  set Type = file
  set File = plate.geo
end

subsection Load pull
  set Type     = pressure
  set Boundary = top, bottom
  set Value    = -100
end
