// A plate of 2W x 2H x t with a central hole of radius R. It is not cracked, and only its curvature sizes the cells.
DefineConstant[R = 5, t = 5, W = 50, H = 75];
SetFactory("OpenCASCADE");
Box(1) = {-W, -H, 0, 2 * W, 2 * H, t};
Cylinder(2) = {0, 0, -1, 0, 0, t + 2, R};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
e = 1e-3;
Physical Volume("plate") = {3};
Physical Surface("top") = Surface In BoundingBox{-W - e, H - e, -e, W + e, H + e, t + e};
Physical Surface("bottom") = Surface In BoundingBox{-W - e, -H - e, -e, W + e, -H + e, t + e};
Mesh.MeshSizeMax = 10;
Mesh.MeshSizeFromCurvature = 16;
Mesh.ElementOrder = 2;
