// A pipe in a trench with sloping sides. To mesh it: gmsh -2 -order 2 trench.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {-8, 0, 0, 16, 6};
Point(11) = {-1.5, 1.5, 0}; Point(12) = {1.5, 1.5, 0}; Point(13) = {3, 6, 0}; Point(14) = {-3, 6, 0};
Line(11) = {11, 12}; Line(12) = {12, 13}; Line(13) = {13, 14}; Line(14) = {14, 11};
Curve Loop(11) = {11:14};
Plane Surface(2) = {11};
Disk(3) = {0, 2.75, 0, 0.75};
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2}; };
BooleanDifference(5) = { Surface{2}; Delete; }{ Surface{3}; Delete; };
Coherence;

Physical Surface("ground", 1) = {4};
Physical Surface("backfill", 2) = {5};
Physical Curve("base", 11) = Curve In BoundingBox{-9, -0.1, -1, 9, 0.1, 1};
Physical Curve("sides", 12) = {Curve In BoundingBox{-8.1, -1, -1, -7.9, 7, 1}, Curve In BoundingBox{7.9, -1, -1, 8.1, 7, 1}};
Physical Curve("pipe", 13) = Curve In BoundingBox{-0.8, 1.9, -1, 0.8, 3.6, 1};

Mesh.MeshSizeFromCurvature = 32;
Mesh.MeshSizeMax = 1.5;
MeshSize{ PointsOf{ Surface{5}; } } = 0.5;
