# Each block is moved rigidly. Stretching one block by a unit would store an energy of 5e7.

subsection Support sides
  set Type     = displacement
  set Boundary = x min, x max
end

subsection Support moved
  set Type       = displacement
  set Boundary   = x min, x max
  set Components = x
  set Value      = if(x < 0, if(y > 0, -0.25, -0.5), if(y > 0, 0.75, 1))
end

subsection Check energy
  set Quantity           = norms/energy
  set Reference          = 0
  set Absolute tolerance = 1e-10
end
