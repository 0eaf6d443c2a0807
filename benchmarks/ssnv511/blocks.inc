# A square cut into four blocks: one interface across it, and two that branch from that one.
# Constants: energy, l2, allowed.

subsection Material block
  set Type          = linear elastic
  set Young modulus = 1e8
  set Poisson ratio = 0.3
end

subsection Crack across
  set Type             = level sets
  set Normal level set = y
end

subsection Crack upper
  set Type             = level sets
  set Normal level set = x
  set Joins            = across
end

subsection Crack lower
  set Type             = level sets
  set Normal level set = x
  set Joins            = across
end

subsection Postprocess norms
  set Type = norms
end

subsection Check L2 norm
  set Quantity           = norms/l2_norm
  set Reference          = l2
  set Relative tolerance = allowed
end
