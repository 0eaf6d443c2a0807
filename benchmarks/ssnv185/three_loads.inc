# Step 1: tension on both ends. Step 2: a uniform lip pressure. Step 3: a lip pressure that falls along the front.

subsection Load pull
  set Type       = pressure
  set Boundary   = z min, z max
  set Value      = -1e6
  set Load curve = 0, 0; 1, 1; 2, 0
end

subsection Load lips
  set Type       = lip pressure
  set Value      = 1e6
  set Load curve = 1, 0; 2, 1; 3, 0
end

subsection Load ramp
  set Type       = lip pressure
  set Value      = 1e6 * (1 - x)
  set Load curve = 2, 0; 3, 1
end

subsection Support free
  set Type = rigid modes
end
