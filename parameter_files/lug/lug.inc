# A steel lug with a corner crack at its hole. Units: mm, N, MPa.
set Constants       = R = 5, t = 5, a = 1, P = 3600
set ParaView output = last step

subsection Mesh
  set Type = file
  set File = lug.geo
end

subsection Material steel
  set Type          = linear elastic
  set Young modulus = 200e3
  set Poisson ratio = 0.3
end

subsection Crack corner
  set Type        = ellipse
  set Center      = R, 0, 0
  set First axis  = a, 0, 0
  set Second axis = 0, 0, a
end

subsection Postprocess sif
  set Type = g theta
end
