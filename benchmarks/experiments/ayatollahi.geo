// A half disc of radius 50 mm.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 50};
Rectangle(2) = {-60, -60, 0, 120, 60};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Physical Surface("disc") = Surface{:};
Mesh.MeshSizeMax = 2.5;
Mesh.ElementOrder = 2;
