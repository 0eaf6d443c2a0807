// The ASTM E647 compact tension specimen, uncracked. The load line is x = 0.
DefineConstant[W = 0.05];
SetFactory("OpenCASCADE");
Rectangle(1) = {-0.25 * W, -0.6 * W, 0, 1.25 * W, 1.2 * W};
Disk(2) = {0, 0.275 * W, 0, 0.125 * W};
Disk(3) = {0, -0.275 * W, 0, 0.125 * W};
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2, 3}; Delete; };
Physical Surface("specimen") = {4};
Physical Curve("upper hole") = Curve In BoundingBox{-0.2 * W, 0.1 * W, -W, 0.2 * W, 0.5 * W, W};
Physical Curve("lower hole") = Curve In BoundingBox{-0.2 * W, -0.5 * W, -W, 0.2 * W, -0.1 * W, W};
Mesh.MeshSizeMax = W / 20;
Mesh.ElementOrder = 2;
