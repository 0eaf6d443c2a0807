// A plate of 2W x 2H x t, with a central hole unless R is 0.
DefineConstant[R = 0, t = 5, W = 30, H = 45, h = 8, half = 0];
SetFactory("OpenCASCADE");
Box(1) = {half ? 0 : -W, -H, 0, half ? W : 2 * W, 2 * H, t};
If (R > 0)
  Cylinder(2) = {0, 0, -1, 0, 0, t + 2, R};
  BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
EndIf
e = 1e-3;
Physical Volume("plate") = Volume{:};
Physical Surface("top") = Surface In BoundingBox{-W - e, H - e, -e, W + e, H + e, t + e};
Physical Surface("bottom") = Surface In BoundingBox{-W - e, -H - e, -e, W + e, -H + e, t + e};
If (half)
  Physical Surface("mirror") = Surface In BoundingBox{-e, -H - e, -e, e, H + e, t + e};
EndIf
Mesh.MeshSizeMax = h;
Mesh.MeshSizeFromCurvature = 12;
Mesh.ElementOrder = 2;
