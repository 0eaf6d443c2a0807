// A cube of n^3 hexahedra.
DefineConstant[n = 40];
Point(1) = {0, 0, 0};
edge[] = Extrude {1, 0, 0} { Point{1}; Layers{n}; };
face[] = Extrude {0, 1, 0} { Curve{edge[1]}; Layers{n}; Recombine; };
body[] = Extrude {0, 0, 1} { Surface{face[1]}; Layers{n}; Recombine; };
Physical Volume("block") = {body[1]};
