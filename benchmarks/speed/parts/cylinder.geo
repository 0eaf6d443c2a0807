// A pipe, 300 long, with a bore of radius 100 and a wall of 10.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, -150, 0, 0, 300, 110};
Cylinder(2) = {0, 0, -150, 0, 0, 300, 100};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Physical Volume("pipe") = {3};
Physical Surface("bore") = Surface In BoundingBox{-101, -101, -151, 101, 101, 151};
Mesh.MeshSizeMax = 20;
Mesh.ElementOrder = 2;
