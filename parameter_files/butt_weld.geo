// A plate of the thickness t, with the cap of a butt weld between x = -w and w.
t = 20; w = 10; L = 100; r = 20;
Point(1) = {-L, 0, 0}; Point(2) = {L, 0, 0}; Point(3) = {L, t, 0}; Point(4) = {w, t, 0, 1.5};
Point(5) = {0, t - Sqrt(r^2 - w^2), 0}; Point(6) = {-w, t, 0, 1.5}; Point(7) = {-L, t, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Circle(4) = {4, 5, 6}; Line(5) = {6, 7}; Line(6) = {7, 1};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};
Physical Surface("plate") = {1};
Physical Curve("left") = {6};
Physical Curve("right") = {2};
Mesh.MeshSizeMax = 5;
Mesh.ElementOrder = 2;
