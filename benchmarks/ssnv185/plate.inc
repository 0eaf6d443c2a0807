# The plate, 1 x 10 x 30, with its edge crack of length a. Constants: a, nx, ny, nz.

subsection Mesh
  set Type         = box
  set Lower corner = 0, 0, 0
  set Upper corner = 1, 10, 30
  set Subdivisions = nx, ny, nz
  set Degree       = 1
end

include cracked.inc
