// A quarter of the sheet in one layer of hexahedra, with squares of 1/32 along the crack's path.
xs[] = {0, 0.96875, 1.375, 4};
ys[] = {-4, -0.03125, 0.03125, 4};
nx[] = {7, 13, 7};  growth_x[] = {0.66, 1, 1.7};
ny[] = {8, 2, 8};   growth_y[] = {0.58, 1, 1 / 0.58};
For i In {0:3}
  For j In {0:3}
    Point(1 + i + 4 * j) = {xs[i], ys[j], 0};
  EndFor
EndFor
For i In {0:2}
  For j In {0:3}
    Line(100 + i + 4 * j) = {1 + i + 4 * j, 2 + i + 4 * j};
    Transfinite Curve{100 + i + 4 * j} = nx[i] + 1 Using Progression growth_x[i];
    Line(200 + j + 4 * i) = {1 + j + 4 * i, 5 + j + 4 * i};
    Transfinite Curve{200 + j + 4 * i} = ny[i] + 1 Using Progression growth_y[i];
  EndFor
EndFor
For i In {0:2}
  For j In {0:2}
    n = i + 4 * j;
    Curve Loop(n + 1) = {100 + n, 201 + n, -(104 + n), -(200 + n)};
    Plane Surface(n + 1) = {n + 1};
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};
Extrude {0, 0, 0.125} { Surface{:}; Layers{1}; Recombine; }
e = 1e-6;
Physical Volume("sheet") = Volume{:};
Physical Surface("x min") = Surface In BoundingBox{-e, -5, -1, e, 5, 1};
Physical Surface("y min") = Surface In BoundingBox{-1, -5, -1, 5, -4 + e, 1};
Physical Surface("y max") = Surface In BoundingBox{-1, 4 - e, -1, 5, 5, 1};
Physical Surface("z min") = Surface In BoundingBox{-1, -5, -1, 5, 5, e};
