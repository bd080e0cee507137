// The triangles of the two-dimensional shear layer, swept along z into prisms.
//   gmsh -3 plate.geo -o plate.msh    the mesh that is shipped
//   gmsh -3 plate.geo -setnumber coarsening 1 -setnumber length 0.1 -setnumber layers 14 -o paper.msh
DefineConstant[coarsening = 6, length = 0.03, layers = 3];
height = 0.03;
width = 0.0028;
Include "section.geo";
Delete Physicals;

// A sweep returns the far face, the volume, and a side for each curve of the loop in turn.
air[] = Extrude {0, 0, width} { Surface{1}; Layers{layers}; Recombine; };
fuel[] = Extrude {0, 0, width} { Surface{2}; Layers{layers}; Recombine; };

Physical Surface("xmin") = {air[5], fuel[5]};
Physical Surface("far") = {air[{3, 4}], fuel[{3, 4}]};
Physical Surface("plate-front") = {air[6], fuel[6]};
Physical Surface("plate-rear") = {air[{7, 8}], fuel[{7, 8}]};
Physical Surface("zmin") = {1, 2};
Physical Surface("zmax") = {air[0], fuel[0]};
Physical Volume("gas") = {air[1], fuel[1]};
