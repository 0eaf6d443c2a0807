# K = 1 in the mode of the step's tractions, and 0 in the others. Step 1 is mode `first`.

subsection Check K1 ring1
  set Quantity           = ring1/K1
  set Reference          = step + first - 1 == 1
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K1 ring2
  set Quantity           = ring2/K1
  set Reference          = step + first - 1 == 1
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K1 ring3
  set Quantity           = ring3/K1
  set Reference          = step + first - 1 == 1
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K1 ring4
  set Quantity           = ring4/K1
  set Reference          = step + first - 1 == 1
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K1 ring5
  set Quantity           = ring5/K1
  set Reference          = step + first - 1 == 1
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K1 ring6
  set Quantity           = ring6/K1
  set Reference          = step + first - 1 == 1
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K1 sif
  set Quantity           = sif/K1
  set Reference          = step + first - 1 == 1
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K2 ring1
  set Quantity           = ring1/K2
  set Reference          = step + first - 1 == 2
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K2 ring2
  set Quantity           = ring2/K2
  set Reference          = step + first - 1 == 2
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K2 ring3
  set Quantity           = ring3/K2
  set Reference          = step + first - 1 == 2
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K2 ring4
  set Quantity           = ring4/K2
  set Reference          = step + first - 1 == 2
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K2 ring5
  set Quantity           = ring5/K2
  set Reference          = step + first - 1 == 2
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K2 ring6
  set Quantity           = ring6/K2
  set Reference          = step + first - 1 == 2
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K2 sif
  set Quantity           = sif/K2
  set Reference          = step + first - 1 == 2
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K3 ring1
  set Quantity           = ring1/K3
  set Reference          = step + first - 1 == 3
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K3 ring2
  set Quantity           = ring2/K3
  set Reference          = step + first - 1 == 3
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K3 ring3
  set Quantity           = ring3/K3
  set Reference          = step + first - 1 == 3
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K3 ring4
  set Quantity           = ring4/K3
  set Reference          = step + first - 1 == 3
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K3 ring5
  set Quantity           = ring5/K3
  set Reference          = step + first - 1 == 3
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K3 ring6
  set Quantity           = ring6/K3
  set Reference          = step + first - 1 == 3
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end

subsection Check K3 sif
  set Quantity           = sif/K3
  set Reference          = step + first - 1 == 3
  set Relative tolerance = 7e-3
  set Absolute tolerance = 5e-3
end
