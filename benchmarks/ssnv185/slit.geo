// The plate of SSNV185 in 5 x 30 x 50 hexahedra, slit along z = 15 for y > 5.
// The lips are a hair apart at the mouth, so that Gmsh does not merge them.
Geometry.Tolerance = 1e-13;
gap = 1e-9;
Point(1) = {0, 0, 0};   Point(2) = {0, 5, 0};   Point(3) = {0, 10, 0};
Point(4) = {0, 0, 15};  Point(5) = {0, 5, 15};  Point(6) = {0, 10, 15 - gap};  Point(7) = {0, 10, 15 + gap};
Point(8) = {0, 0, 30};  Point(9) = {0, 5, 30};  Point(10) = {0, 10, 30};
Line(1) = {1, 2};  Line(2) = {2, 3};  Line(3) = {4, 5};  Line(4) = {5, 6};  Line(5) = {5, 7};
Line(6) = {8, 9};  Line(7) = {9, 10};
Line(8) = {1, 4};  Line(9) = {2, 5};  Line(10) = {3, 6};  Line(11) = {4, 8};  Line(12) = {5, 9};  Line(13) = {7, 10};
Curve Loop(1) = {1, 9, -3, -8};    Curve Loop(2) = {2, 10, -4, -9};
Curve Loop(3) = {3, 12, -6, -11};  Curve Loop(4) = {5, 13, -7, -12};
Transfinite Curve{1:7} = 16;
Transfinite Curve{8:13} = 26;
For s In {1:4}
  Plane Surface(s) = {s};
  Transfinite Surface{s};
  Recombine Surface{s};
EndFor
e[] = Extrude {1, 0, 0} { Surface{1:4}; Layers{5}; Recombine; };
Physical Volume("plate") = {e[1], e[7], e[13], e[19]};
Physical Surface("z min") = {e[2], e[8]};
Physical Surface("z max") = {e[16], e[22]};
Physical Surface("lower lip") = {e[10]};
Physical Surface("upper lip") = {e[20]};
