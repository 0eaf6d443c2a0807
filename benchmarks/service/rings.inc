# A crack of the radius 1, with K on three rings.
set ParaView output = none

subsection Material steel
  set Type          = linear elastic
  set Young modulus = 200e3
  set Poisson ratio = 0.3
end

subsection Support free
  set Type = rigid modes
end

subsection Postprocess small
  set Type         = g theta
  set Inner radius = 0.125
  set Outer radius = 0.25
end

subsection Postprocess middle
  set Type         = g theta
  set Inner radius = 0.2
  set Outer radius = 0.4
end

subsection Postprocess large
  set Type         = g theta
  set Inner radius = 0.3
  set Outer radius = 0.6
end
