// A round bar, 80 long, of radius 10.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, -40, 0, 0, 80, 10};
Physical Volume("bar") = {1};
Physical Surface("top") = {2};
Physical Surface("bottom") = {3};
Mesh.MeshSizeMax = 5;
Mesh.ElementOrder = 2;
