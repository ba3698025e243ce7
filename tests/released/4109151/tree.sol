SECTION Comment
Name "graph"
Program "pcst gw"
END

SECTION Solutions
Solution 7.5 0.000395
END

SECTION BestSolution
Vertices 3
V 1
V 2
V 3
Edges 2
E 1 2
E 2 3
END
