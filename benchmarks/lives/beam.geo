// A beam of 260 x 60 x 10.
SetFactory("OpenCASCADE");
Box(1) = {-130, 0, -5, 260, 60, 10};
Physical Volume("beam") = {1};
Physical Surface("left") = {1};
Physical Surface("right") = {2};
Physical Surface("under") = {3};
Physical Surface("over") = {4};
Mesh.MeshSizeMax = 10;
Mesh.ElementOrder = 2;
