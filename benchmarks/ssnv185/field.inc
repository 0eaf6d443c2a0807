# The mode I tip field with K1 = 1, imposed on the whole plate. Constant: E.

subsection Material steel
  set Young modulus = E
end

subsection Support field
  set Type     = displacement
  set Boundary = everywhere
  set Value    = 0, -sqrt(hypot(5 - y, z - 15)) / (E * sqrt(2 * pi)) * cos(atan2(z - 15, 5 - y) / 2) * (3 - \
                 cos(atan2(z - 15, 5 - y))), sqrt(hypot(5 - y, z - 15)) / (E * sqrt(2 * pi)) * sin(atan2(z - 15, 5 - \
                 y) / 2) * (3 - cos(atan2(z - 15, 5 - y)))
end
