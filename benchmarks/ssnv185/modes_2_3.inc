# The tractions of the tip field: mode II in step 1, mode III in step 2. At the front, e1 = -y, e2 = z and e3 = -x.

subsection Load mode 2 on y
  set Type       = traction
  set Boundary   = y min, y max
  set Value      = 0, sign(y - 5) * (-sin(atan2(z - 15, 5 - y) / 2)) * (2 + cos(atan2(z - 15, 5 - y) / 2) * cos(1.5 \
                   * atan2(z - 15, 5 - y))) / (sqrt(2 * pi) * sqrt(hypot(5 - y, z - 15))), -sign(y - 5) * \
                   cos(atan2(z - 15, 5 - y) / 2) * (1 - sin(atan2(z - 15, 5 - y) / 2) * sin(1.5 * atan2(z - 15, 5 - \
                   y))) / (sqrt(2 * pi) * sqrt(hypot(5 - y, z - 15)))
  set Load curve = 0, 0; 1, 1; 2, 0
end

subsection Load mode 2 on z
  set Type       = traction
  set Boundary   = z min, z max
  set Value      = 0, -sign(z - 15) * cos(atan2(z - 15, 5 - y) / 2) * (1 - sin(atan2(z - 15, 5 - y) / 2) * sin(1.5 * \
                   atan2(z - 15, 5 - y))) / (sqrt(2 * pi) * sqrt(hypot(5 - y, z - 15))), sign(z - 15) * sin(atan2(z \
                   - 15, 5 - y) / 2) * cos(atan2(z - 15, 5 - y) / 2) * cos(1.5 * atan2(z - 15, 5 - y)) / (sqrt(2 * \
                   pi) * sqrt(hypot(5 - y, z - 15)))
  set Load curve = 0, 0; 1, 1; 2, 0
end

subsection Load mode 3 on x
  set Type       = traction
  set Boundary   = x min, x max
  set Value      = 0, sign(x - 0.5) * (-sin(atan2(z - 15, 5 - y) / 2)) / (sqrt(2 * pi) * sqrt(hypot(5 - y, z - \
                   15))), -sign(x - 0.5) * cos(atan2(z - 15, 5 - y) / 2) / (sqrt(2 * pi) * sqrt(hypot(5 - y, z - \
                   15)))
  set Load curve = 1, 0; 2, 1
end

subsection Load mode 3 on y
  set Type       = traction
  set Boundary   = y min, y max
  set Value      = sign(y - 5) * (-sin(atan2(z - 15, 5 - y) / 2)) / (sqrt(2 * pi) * sqrt(hypot(5 - y, z - 15))), 0, \
                   0
  set Load curve = 1, 0; 2, 1
end

subsection Load mode 3 on z
  set Type       = traction
  set Boundary   = z min, z max
  set Value      = -sign(z - 15) * cos(atan2(z - 15, 5 - y) / 2) / (sqrt(2 * pi) * sqrt(hypot(5 - y, z - 15))), 0, 0
  set Load curve = 1, 0; 2, 1
end

subsection Support free
  set Type = rigid modes
end
