# K1 equals the constant K_exact within `allowed` on every ring, in the first `cases` steps.

subsection Check K1 ring1
  set Quantity           = ring1/K1
  set Where              = step <= cases
  set Reference          = K_exact
  set Relative tolerance = allowed
end

subsection Check K1 ring2
  set Quantity           = ring2/K1
  set Where              = step <= cases
  set Reference          = K_exact
  set Relative tolerance = allowed
end

subsection Check K1 ring3
  set Quantity           = ring3/K1
  set Where              = step <= cases
  set Reference          = K_exact
  set Relative tolerance = allowed
end

subsection Check K1 ring4
  set Quantity           = ring4/K1
  set Where              = step <= cases
  set Reference          = K_exact
  set Relative tolerance = allowed
end

subsection Check K1 ring5
  set Quantity           = ring5/K1
  set Where              = step <= cases
  set Reference          = K_exact
  set Relative tolerance = allowed
end

subsection Check K1 ring6
  set Quantity           = ring6/K1
  set Where              = step <= cases
  set Reference          = K_exact
  set Relative tolerance = allowed
end

subsection Check K1 sif
  set Quantity           = sif/K1
  set Where              = step <= cases
  set Reference          = K_exact
  set Relative tolerance = allowed
end
