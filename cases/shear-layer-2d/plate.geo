// A splitter plate and the mixing layer behind it, in metres.
//   gmsh -2 plate.geo -o plate.msh                            the mesh that is shipped
//   gmsh -2 plate.geo -setnumber coarsening 1 -o paper.msh    the paper's resolution
DefineConstant[coarsening = 5, length = 0.1, height = 0.05];
middle = height / 2;

// Air flows below the middle and hydrogen above. The halves are mirror images, and share the line
// behind the plate, so that the first jump between the gases lies on faces.
Point(1) = {0.005, middle, 0};
Point(2) = {length, middle, 0};
Line(1) = {1, 2};
For half In {1:2}
  side = 2 * half - 3;
  n = 10 * half;
  Point(n) = {length, middle + side * middle, 0};
  Point(n + 1) = {0, middle + side * middle, 0};
  For k In {0:2}  // The plate is 5 mm long and 1 mm thick.
    Point(n + 2 + k) = {0.0025 * k, middle + side * 0.0005, 0};
  EndFor
  corners[] = {2, n : n + 4, 1};
  For k In {0:5}
    Line(n + k) = {corners[k], corners[k + 1]};
  EndFor
  Curve Loop(half) = {1, n : n + 5};
  Plane Surface(half) = {half};
EndFor

// In a wedge that widens from 3.5 mm to 15 mm over 0.1 m, the paper's cells grow from 0.2 mm to
// 0.5 mm. Outside it they grow with the distance.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (0.0002 + 0.003 * x + 0.12 * max(0, abs(y - %g) - 0.00175 - 0.0575 * x))",
                     coarsening, middle);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Curve("xmin") = {12, 22};
Physical Curve("far") = {10, 11, 20, 21};
Physical Curve("plate-front") = {13, 23};
Physical Curve("plate-rear") = {14, 15, 24, 25};
Physical Surface("gas") = {1, 2};
