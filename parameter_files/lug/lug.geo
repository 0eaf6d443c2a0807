// A lug of the outer radius W round a hole of the radius R. With `sub`, only the piece around its right ligament.
DefineConstant[R = 5, W = 12, L = 30, t = 5, sub = 0];
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, t, W};
Box(2) = {-W, -L, 0, 2 * W, L, t};
BooleanUnion(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Cylinder(4) = {0, 0, -1, 0, 0, t + 2, R};
BooleanDifference(5) = { Volume{3}; Delete; }{ Volume{4}; Delete; };
e = 1e-2;
If (sub)
  Box(6) = {0, -2 * R, -1, 2 * W, 2 * L, t + 2};
  BooleanIntersection(7) = { Volume{5}; Delete; }{ Volume{6}; Delete; };
  Physical Surface("cut") = {Surface In BoundingBox{-e, -L, -e, e, L, t + e},
                             Surface In BoundingBox{-e, -2 * R - e, -e, L, -2 * R + e, t + e}};
Else
  Physical Surface("shank") = Surface In BoundingBox{-W - e, -L - e, -e, W + e, -L + e, t + e};
EndIf
Physical Volume("lug") = Volume{:};
Physical Surface("hole") = Surface In BoundingBox{-R - e, -R - e, -e, R + e, R + e, t + e};
Mesh.MeshSizeMax = 5;
Mesh.MeshSizeFromCurvature = 14;
Mesh.ElementOrder = 2;
