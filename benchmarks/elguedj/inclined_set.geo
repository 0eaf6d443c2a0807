// The SE(T) with a slit of length 0.1118 at 26.6 degrees. The lips are a hair apart, so that Gmsh does not merge them.
Geometry.Tolerance = 1e-13;
Point(1) = {0, -0.25, 0};  Point(2) = {0.2, -0.25, 0};  Point(3) = {0.2, 0.25, 0};  Point(4) = {0, 0.25, 0};
Point(5) = {0, -0.05 + 1e-11, 0};  Point(6) = {0.1, 0, 0};  Point(7) = {0, -0.05 - 1e-11, 0};
Point(8) = {0.2, 0, 0};
Line(1) = {1, 2};  Line(2) = {2, 8};  Line(3) = {8, 6};  Line(4) = {6, 7};  Line(5) = {7, 1};
Line(6) = {8, 3};  Line(7) = {3, 4};  Line(8) = {4, 5};  Line(9) = {5, 6};
Curve Loop(1) = {1:5};  Plane Surface(1) = {1};
Curve Loop(2) = {6:9, -3};  Plane Surface(2) = {2};
Physical Surface("specimen") = {1, 2};
Physical Curve("y min") = {1};
Physical Curve("y max") = {7};
Physical Curve("upper lip") = {9};
Physical Curve("lower lip") = {4};
Mesh.MeshSizeMax = 0.015;
