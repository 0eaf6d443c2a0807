# What the parts share. Units: mm, N, MPa.
set ParaView output = last step

subsection Material steel
  set Type          = linear elastic
  set Young modulus = 200e3
  set Poisson ratio = 0.3
end

subsection Postprocess sif
  set Type = g theta
end
