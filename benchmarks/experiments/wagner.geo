// A compact specimen with two pins and three holes, in mm.
SetFactory("OpenCASCADE");
Rectangle(1) = {-10, -24, 0, 50, 48};
Disk(2) = {0, 11, 0, 5};
Disk(3) = {0, -11, 0, 5};
Disk(4) = {18, 10, 0, 4};
Disk(5) = {25, -10, 0, 4};
Disk(6) = {30, 0, 0, 2};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2:6}; Delete; }
Physical Surface("plate") = Surface{:};
Physical Curve("upper pin") = Curve In BoundingBox{-5.1, 5.9, -1, 5.1, 16.1, 1};
Physical Curve("lower pin") = Curve In BoundingBox{-5.1, -16.1, -1, 5.1, -5.9, 1};
Mesh.MeshSizeMax = 2;
Mesh.MeshSizeFromCurvature = 32;
Mesh.ElementOrder = 2;
