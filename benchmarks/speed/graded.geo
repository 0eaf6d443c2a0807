// A plate of 40 x 4 x 40, graded toward the front of a surface crack, as a code that does not refine needs it.
SetFactory("OpenCASCADE");
Box(1) = {-20, 0, -20, 40, 4, 40};
Physical Volume("plate") = {1};
Physical Surface("ends") = {5, 6};
Field[1] = MathEval;
Field[1].F = "0.13 + 0.45 * Sqrt(z^2 + (Sqrt(x^2 / 4 + y^2) - 1)^2)";
Background Field = 1;
Mesh.MeshSizeMax = 4;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
