// A round bar along z.
DefineConstant[R = 10, L = 40];
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, -L, 0, 0, 2 * L, R};
Physical Volume("bar") = {1};
Physical Surface("ends") = {2, 3};
Mesh.MeshSizeMax = 5;
Mesh.ElementOrder = 2;
