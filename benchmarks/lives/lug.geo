// A lug of the outer radius W round a hole of the radius R, with its shank toward -y.
DefineConstant[R = 5, W = 12, L = 30, t = 5, half = 0];
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, t, W};
Box(2) = {-W, -L, 0, 2 * W, L, t};
BooleanUnion(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Cylinder(4) = {0, 0, -1, 0, 0, t + 2, R};
BooleanDifference(5) = { Volume{3}; Delete; }{ Volume{4}; Delete; };
e = 1e-2;
If (half)
  Box(6) = {-2 * W, -2 * L, -1, 2 * W, 4 * L, t + 2};
  BooleanDifference(7) = { Volume{5}; Delete; }{ Volume{6}; Delete; };
  Physical Surface("mirror") = Surface In BoundingBox{-e, -L - e, -e, e, W + e, t + e};
EndIf
Physical Volume("lug") = Volume{:};
Physical Surface("hole") = Surface In BoundingBox{-R - e, -R - e, -e, R + e, R + e, t + e};
Physical Surface("shank") = Surface In BoundingBox{-W - e, -L - e, -e, W + e, -L + e, t + e};
Mesh.MeshSizeMax = 5;
Mesh.MeshSizeFromCurvature = 14;
Mesh.ElementOrder = 2;
