# The held ends balance a stress that does not depend on z.
include rings.inc

subsection Mesh
  set Type         = box
  set Lower corner = 0, 0, -8
  set Upper corner = 8, 8, 8
  set Subdivisions = 4, 4, 9
  set Degree       = 2
end

subsection Crack penny
  set Type        = ellipse
  set Center      = 0, 0, 0
  set First axis  = 1, 0, 0
  set Second axis = 0, 1, 0
end

subsection Support ends
  set Type     = normal
  set Boundary = x min, y min, z min, z max
end
