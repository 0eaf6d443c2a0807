# Tension on both ends.

subsection Load pull
  set Type     = pressure
  set Boundary = z min, z max
  set Value    = -1e6
end

subsection Support free
  set Type = rigid modes
end
