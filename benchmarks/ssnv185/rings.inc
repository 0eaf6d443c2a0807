# The six rings of SSNV185, and the automatic one.

subsection Postprocess ring1
  set Type         = g theta
  set Inner radius = 2
  set Outer radius = 4
end

subsection Postprocess ring2
  set Type         = g theta
  set Inner radius = 0.666
  set Outer radius = 1.666
end

subsection Postprocess ring3
  set Type         = g theta
  set Inner radius = 1
  set Outer radius = 2
end

subsection Postprocess ring4
  set Type         = g theta
  set Inner radius = 1
  set Outer radius = 3
end

subsection Postprocess ring5
  set Type         = g theta
  set Inner radius = 1
  set Outer radius = 4
end

subsection Postprocess ring6
  set Type         = g theta
  set Inner radius = 2.1
  set Outer radius = 3.9
end

subsection Postprocess sif
  set Type = g theta
end
