// The plate in 8 x 55 x 91 hexahedra.
Point(1) = {0, 0, 0};
edge[] = Extrude {1, 0, 0} { Point{1}; Layers{8}; };
face[] = Extrude {0, 10, 0} { Curve{edge[1]}; Layers{55}; Recombine; };
body[] = Extrude {0, 0, 30} { Surface{face[1]}; Layers{91}; Recombine; };
Physical Volume("plate") = {body[1]};
Physical Surface("ends") = {face[1], body[0]};
