// Half a block, with a hole of the radius R along the load, at the depth d.
DefineConstant[R = 0.6, d = 3, t = 12, W = 12, H = 12];
SetFactory("OpenCASCADE");
Box(1) = {0, -H, 0, W, 2 * H, t};
Cylinder(2) = {0, -H - 1, d, 0, 2 * H + 2, 0, R};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
e = 1e-3;
Physical Volume("block") = Volume{:};
Physical Surface("ends") = {Surface In BoundingBox{-e, H - e, -e, W + e, H + e, t + e},
                            Surface In BoundingBox{-e, -H - e, -e, W + e, -H + e, t + e}};
Physical Surface("mirror") = Surface In BoundingBox{-e, -H - e, -e, e, H + e, t + e};
Mesh.MeshSizeMax = 5;
Mesh.MeshSizeFromCurvature = 6;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
