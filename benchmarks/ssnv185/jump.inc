# K1 by extrapolation of the displacement jump, in step 1.

subsection Postprocess jump
  set Type  = displacement jump
  set Steps = 1
end

subsection Check jump min
  set Quantity           = jump/K1_min
  set Where              = method == 1
  set Reference          = K_exact
  set Relative tolerance = 2e-2
end

subsection Check jump max
  set Quantity           = jump/K1_max
  set Where              = method == 1
  set Reference          = K_exact
  set Relative tolerance = 2e-2
end
