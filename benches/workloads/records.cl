point(i) -> {"x": i%100, "y": i%37, "weight": 1.5};
moved(P,d) -> {"x": P["x"]+d, "y": P["y"]-d, "weight": P["weight"]};
distance(P,Q) -> _pow(_pow(P["x"]-Q["x"],2)+_pow(P["y"]-Q["y"],2),0.5)*P["weight"];
total(n,sum) -> n==0? sum: total(n-1,sum+distance(point(n),moved(point(n+7),3)));
^total(400000,0.0)@int;
