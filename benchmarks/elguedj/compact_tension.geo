// The C(T) specimen of Elguedj (2006, annex F), uncracked. The load line is x = 0.
SetFactory("OpenCASCADE");
Rectangle(1) = {-1, -3.25, 0, 6.5, 6.5};
Disk(2) = {0, 2, 0, 0.4};
Disk(3) = {0, -2, 0, 0.4};
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2, 3}; Delete; };
Physical Surface("specimen") = {4};
Physical Curve("upper hole") = Curve In BoundingBox{-0.5, 1.5, -1, 0.5, 2.5, 1};
Physical Curve("lower hole") = Curve In BoundingBox{-0.5, -2.5, -1, 0.5, -1.5, 1};
Mesh.MeshSizeMax = 0.4;
Mesh.MeshSizeFromCurvature = 16;
Mesh.ElementOrder = 2;
