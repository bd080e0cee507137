// Half of the channel. The bubble's edge and the first place of the shock are lines of the mesh.
//   gmsh -2 bubble.geo -o bubble.msh
// The paper's sizes are  -setnumber fine 0.0001 -setnumber coarse 0.005
DefineConstant[fine = 0.002, coarse = 0.008];
height = 0.0455;

Point(1) = {0, 0, 0, coarse};
Point(2) = {0.05, 0, 0, fine};
Point(3) = {0.15, 0, 0, fine};
Point(4) = {0.175, 0, 0, fine};
Point(5) = {0.2, 0, 0, fine};
Point(6) = {0.225, 0, 0, fine};
Point(7) = {0.325, 0, 0, coarse};
Point(8) = {0.325, height, 0, coarse};
Point(9) = {0.225, height, 0, fine};
Point(10) = {0.05, height, 0, fine};
Point(11) = {0, height, 0, coarse};
Point(12) = {0.175, 0.025, 0, fine};

For k In {1:11}
  Line(k) = {k, k % 11 + 1};
EndFor
Line(12) = {6, 9};
Circle(13) = {5, 4, 12};
Circle(14) = {12, 4, 3};

Curve Loop(1) = {3, 4, 13, 14};
Curve Loop(2) = {1, 2, -14, -13, 5, 12, 9, 10, 11};
Curve Loop(3) = {6, 7, 8, -12};
For k In {1:3}
  Plane Surface(k) = {k};
EndFor

Physical Surface("gas") = {1:3};
Physical Curve("walls") = {1:6, 8:10};
Physical Curve("xmax") = {7};
Physical Curve("xmin") = {11};
