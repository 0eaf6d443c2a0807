# The held ends balance a stress that depends on x alone.
include rings.inc
set Model = plane strain

subsection Mesh
  set Type         = box
  set Lower corner = -30, -30
  set Upper corner = 30, 30
  set Subdivisions = 31, 31
  set Cells        = simplex
  set Degree       = 2
end

subsection Crack centre
  set Type   = polyline
  set Points = -1, 0; 1, 0
end

subsection Support ends
  set Type       = displacement
  set Boundary   = y min, y max
  set Components = y
end
