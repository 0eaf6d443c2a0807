# The plate with its crack meshed.

subsection Mesh
  set Type   = file
  set File   = slit.geo
  set Degree = 1
end

subsection Material steel
  set Type          = linear elastic
  set Young modulus = 205e9
  set Poisson ratio = 0
  set Density       = 7800
end

subsection Crack edge
  set Type      = meshed
  set Upper lip = upper lip
  set Lower lip = lower lip
end
