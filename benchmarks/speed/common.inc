subsection Material steel
  set Type          = linear elastic
  set Young modulus = 205e9
  set Poisson ratio = 0
end

subsection Crack edge
  set Type              = level sets
  set Enrichment radius = radius
end

subsection Load pull
  set Type  = pressure
  set Value = -1e6
end

subsection Support free
  set Type = rigid modes
end

subsection Postprocess sif
  set Type         = g theta
  set Inner radius = 2
  set Outer radius = 4
end
