# An inclined edge crack through a cantilever, with a field from another program. Units: mm, N, MPa.
set ParaView output = none

subsection Mesh
  set Type              = box
  set Lower corner      = 0, 0, 0
  set Upper corner      = 10, 40, 8
  set Subdivisions      = 4, 9, 3
  set Front refinements = 1
end

subsection Material steel
  set Type          = linear elastic
  set Young modulus = 2e5
  set Poisson ratio = 0.3
end

subsection Crack edge
  set Type              = level sets
  set Normal level set  = y - 16 - 0.2 * x
  set Tangent level set = z - 3
end

subsection Interface lips
  set Type = free
end

subsection Support foot
  set Type     = displacement
  set Boundary = y min
end

subsection Field global
end

subsection Postprocess sif
  set Type = g theta
end
