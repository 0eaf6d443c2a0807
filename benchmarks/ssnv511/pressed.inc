# The blocks are pressed together, each by its own pair of pressures.

subsection Interface lips
  set Type = contact
end

subsection Support left
  set Type       = displacement
  set Boundary   = x min
  set Components = x
end

subsection Support bottom
  set Type       = displacement
  set Boundary   = y min
  set Components = y
end

subsection Load right
  set Type     = pressure
  set Boundary = x max
  set Value    = if(y > 0, 2e6, 1e6)
end

subsection Load top
  set Type     = pressure
  set Boundary = y max
  set Value    = if(x > 0, 2e6, 1e6)
end

subsection Postprocess lips
  set Type = lips
end

subsection Check energy
  set Quantity           = norms/energy
  set Reference          = energy
  set Relative tolerance = allowed
end

subsection Check pressure
  set Quantity           = lips/pressure
  set Reference          = if(crack == across, if(x > 0, 2e6, 1e6), if(y > 0, 2e6, 1e6))
  set Relative tolerance = allowed
end
