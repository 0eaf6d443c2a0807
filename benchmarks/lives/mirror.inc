# Holds a half model, x > 0.

subsection Support mirror
  set Type       = displacement
  set Boundary   = mirror
  set Components = x
end
