// The plate in unstructured tetrahedra.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 10, 30};
Physical Volume("plate") = {1};
Physical Surface("ends") = {5, 6};
Mesh.MeshSizeMax = 0.25;
