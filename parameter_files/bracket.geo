// The source of bracket.step, which stands for a file from CAD: gmsh bracket.geo -0 -o bracket.step. Units: mm.
SetFactory("OpenCASCADE");
Box(1) = {-18, -26, 0, 36, 52, 7};
Box(2) = {-18, -4, 7, 36, 8, 27};
Cylinder(3) = {0, -4, 34, 0, 8, 0, 18};
BooleanUnion(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };
part() = Fillet{4}{Curve In BoundingBox{-19, -4.1, 6.9, 19, 4.1, 7.1}}{5};
Cylinder(11) = {0, -5, 34, 0, 10, 0, 8};
Cylinder(12) = {0, -17, -1, 0, 0, 9, 4};
Cylinder(13) = {0, 17, -1, 0, 0, 9, 4};
BooleanDifference{ Volume{part()}; Delete; }{ Volume{11:13}; Delete; }
