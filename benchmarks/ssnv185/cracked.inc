# The material, and the edge crack of length a.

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
