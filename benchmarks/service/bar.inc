# A corner crack in a square bar.
set ParaView output = none

subsection Mesh
  set Type         = box
  set Lower corner = 0, 0, 0
  set Upper corner = 20, 20, 60
  set Subdivisions = 4, 4, 11
  set Cells        = simplex
  set Degree       = 2
end

subsection Material steel
  set Type          = linear elastic
  set Young modulus = 200e3
  set Poisson ratio = 0.3
end

subsection Support free
  set Type = rigid modes
end

subsection Crack corner
  set Type        = ellipse
  set Center      = 0, 0, 30
  set First axis  = 5, 0, 0
  set Second axis = 0, 5, 0
end
