include steel.inc

subsection Mesh
  set Type              = box
  set Lower corner      = -8, 0, -8
  set Upper corner      = 8, 8, 8
  set Subdivisions      = 9, 4, 9
  set Degree            = 1
  set Front refinements = 4
end

subsection Crack penny
  set Type        = ellipse
  set Center      = 0, 0, 0
  set First axis  = cos(2 * pi / 9), 0, sin(2 * pi / 9)
  set Second axis = 0, 1, 0
end

subsection Load squeeze
  set Type     = pressure
  set Boundary = z min, z max
  set Value    = 100
end

subsection Support mirror
  set Type       = displacement
  set Boundary   = y min
  set Components = y
end

subsection Support free
  set Type = rigid modes
end

subsection Postprocess sif
  set Front points = 7
end

subsection Postprocess lips
  set Type = lips
end
