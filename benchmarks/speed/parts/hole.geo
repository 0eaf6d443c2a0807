// A plate of 100 x 150 x 5, with a hole of radius 5.
SetFactory("OpenCASCADE");
Box(1) = {-50, -75, 0, 100, 150, 5};
Cylinder(2) = {0, 0, -1, 0, 0, 7, 5};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Physical Volume("plate") = {3};
Physical Surface("top") = Surface In BoundingBox{-51, 74, -1, 51, 76, 6};
Physical Surface("bottom") = Surface In BoundingBox{-51, -76, -1, 51, -74, 6};
Mesh.MeshSizeMax = 10;
Mesh.MeshSizeFromCurvature = 16;
Mesh.ElementOrder = 2;
