// The plate of SDLS120 in 30 x 50 quadrilaterals, slit along y = 15 for x > 5.
Point(1) = {0, 0, 0};   Point(2) = {5, 0, 0};   Point(3) = {10, 0, 0};
Point(4) = {0, 15, 0};  Point(5) = {5, 15, 0};  Point(6) = {10, 15, 0};  Point(7) = {10, 15, 0};
Point(8) = {0, 30, 0};  Point(9) = {5, 30, 0};  Point(10) = {10, 30, 0};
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
Physical Surface("plate") = {1:4};
Physical Curve("y min") = {1, 2};
Physical Curve("y max") = {6, 7};
Physical Curve("lower lip") = {4};
Physical Curve("upper lip") = {5};
