# The plate, 1 x 10 x 30, with its edge crack of length a. Constants: a, nx, ny, nz.

subsection Mesh
  set Type         = box
  set Lower corner = 0, 0, 0
  set Upper corner = 1, 10, 30
  set Subdivisions = nx, ny, nz
  set Degree       = 1
end

subsection Material steel
  set Type          = linear elastic
  set Young modulus = 205e9
  set Poisson ratio = 0
  set Density       = 7800
end

subsection Crack edge
  set Type              = level sets
  set Normal level set  = z - 15
  set Tangent level set = 10 - a - y
end
