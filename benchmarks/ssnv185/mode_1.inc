# The tractions of the mode I tip field. At the front, e1 = -y, e2 = z and e3 = -x.

subsection Load mode 1 on y
  set Type     = traction
  set Boundary = y min, y max
  set Value    = 0, sign(y - 5) * cos(atan2(z - 15, 5 - y) / 2) * (1 - sin(atan2(z - 15, 5 - y) / 2) * sin(1.5 * \
                 atan2(z - 15, 5 - y))) / (sqrt(2 * pi) * sqrt(hypot(5 - y, z - 15))), -sign(y - 5) * cos(atan2(z - \
                 15, 5 - y) / 2) * sin(atan2(z - 15, 5 - y) / 2) * cos(1.5 * atan2(z - 15, 5 - y)) / (sqrt(2 * pi) * \
                 sqrt(hypot(5 - y, z - 15)))
end

subsection Load mode 1 on z
  set Type     = traction
  set Boundary = z min, z max
  set Value    = 0, -sign(z - 15) * cos(atan2(z - 15, 5 - y) / 2) * sin(atan2(z - 15, 5 - y) / 2) * cos(1.5 * \
                 atan2(z - 15, 5 - y)) / (sqrt(2 * pi) * sqrt(hypot(5 - y, z - 15))), sign(z - 15) * cos(atan2(z - \
                 15, 5 - y) / 2) * (1 + sin(atan2(z - 15, 5 - y) / 2) * sin(1.5 * atan2(z - 15, 5 - y))) / (sqrt(2 * \
                 pi) * sqrt(hypot(5 - y, z - 15)))
end

subsection Support free
  set Type = rigid modes
end
