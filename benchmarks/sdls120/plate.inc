# A plate, 10 x 30, clamped at the bottom and pulled at the top. Constant: allowed.
set Model = plane strain

subsection Material steel
  set Type          = linear elastic
  set Young modulus = 205e9
  set Poisson ratio = 0
  set Density       = 7800
end

subsection Support clamp
  set Type     = displacement
  set Boundary = y min
end

subsection Load pull
  set Type     = pressure
  set Boundary = y max
  set Value    = -1e7
end

subsection Analysis
  set Type      = modal
  set Modes     = 8
  set Prestress = true
end
