include plate.inc
set Constants = R = 5, t = 5, W = 30, a = 1

subsection Crack right
  set Type        = ellipse
  set Center      = R, 0, 0
  set First axis  = a, 0, 0
  set Second axis = 0, 0, a
end

subsection Analysis
  set Toughness = 1000
end
