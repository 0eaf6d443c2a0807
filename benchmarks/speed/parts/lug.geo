// A straight lug, 45 wide and 10 thick, with a bore of radius 10.
SetFactory("OpenCASCADE");
Box(1) = {-22.5, -80, 0, 45, 80, 10};
Cylinder(2) = {0, 0, 0, 0, 0, 10, 22.5};
BooleanUnion(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Cylinder(4) = {0, 0, -1, 0, 0, 12, 10};
BooleanDifference(5) = { Volume{3}; Delete; }{ Volume{4}; Delete; };
Physical Volume("lug") = {5};
Physical Surface("root") = Surface In BoundingBox{-23, -81, -1, 23, -79, 11};
Physical Surface("bore") = Surface In BoundingBox{-11, -11, -1, 11, 11, 11};
Mesh.MeshSizeMax = 6;
Mesh.MeshSizeFromCurvature = 16;
Mesh.ElementOrder = 2;
