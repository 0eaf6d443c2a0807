include plate.inc
set Constants = t = 30, W = 40, H = 60, a = 2

subsection Crack right
  set Type        = ellipse
  set Center      = 3.5, 0, 0
  set First axis  = a, 0, 0
  set Second axis = 0, 0, a
end

subsection Analysis
  set Toughness = 700
end
