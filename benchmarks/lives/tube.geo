// A tube along x, with the bore R and the wall t.
DefineConstant[R = 15, t = 5, L = 25, half = 0];
SetFactory("OpenCASCADE");
Cylinder(1) = {half ? 0 : -L, 0, 0, half ? L : 2 * L, 0, 0, R + t};
Cylinder(2) = {-L - 1, 0, 0, 2 * L + 2, 0, 0, R};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
e = 1e-2;
Physical Volume("tube") = Volume{:};
Physical Surface("bore") = Surface In BoundingBox{-L - e, -R - e, -R - e, L + e, R + e, R + e};
If (half)
  Physical Surface("mirror") = Surface In BoundingBox{-e, -R - t - e, -R - t - e, e, R + t + e, R + t + e};
EndIf
Mesh.MeshSizeMax = 7;
Mesh.ElementOrder = 2;
