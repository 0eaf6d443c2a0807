# Units: mm, N, MPa.
set ParaView output = none

subsection Material steel
  set Type          = linear elastic
  set Young modulus = 200e3
  set Poisson ratio = 0.3
end

subsection Growth law
  set Type        = paris
  set Coefficient = 3e-13
  set Exponent    = 3
end
