# The whole lug, held as in the global model, and its life.
include lug.inc

subsection Support shank
  set Type       = displacement
  set Boundary   = shank
  set Components = y
end

subsection Support free
  set Type = rigid modes
end

subsection Analysis
  set Type      = fatigue
  set Toughness = 400
end

subsection Growth law
  set Type        = paris
  set Coefficient = 3e-13
  set Exponent    = 3
end
