include steel.inc
set Constants = R = 5, W = 12, t = 5, a = 1, S = 30

subsection Mesh
  set Type = file
  set File = lug.geo
end

subsection Crack right
  set Type        = ellipse
  set Center      = R, 0, 0
  set First axis  = a, 0, 0
  set Second axis = 0, 0, a
end

# A cosine pressure on the upper half of the hole, whose resultant is that of S on the shank.
subsection Load pin
  set Type     = pressure
  set Boundary = hole
  set Value    = 4 * S * W / (pi * R) * max(y, 0) / R
end

subsection Support shank
  set Type       = displacement
  set Boundary   = shank
  set Components = y
end

subsection Analysis
  set Toughness = 700
end
