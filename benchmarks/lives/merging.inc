include plate.inc
set Constants = t = 6, W = 30, H = 40, a = 2

subsection Crack right
  set Type        = ellipse
  set Center      = 3.5, 0, 0
  set First axis  = a, 0, 0
  set Second axis = 0, 0, a
end

subsection Analysis
  set Toughness = 900
end
