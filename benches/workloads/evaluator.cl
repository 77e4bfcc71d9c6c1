tree(depth) -> depth==0? "x": depth%3==0? ["*",tree(depth-1),depth]: [depth%3==1? "+": "-",tree(depth-1),tree(depth//2)];
apply(op,a,b) -> op=="+"? a+b: op=="-"? a-b: a*b%1009;
eval(E,env) -> E@type==int? E: E@type==string? env[E]: apply(E[0],eval(E[1],env),eval(E[2],env));
rounds(E,k,sum) -> k==0? sum: rounds(E,k-1,sum+eval(E,{"x": k%50}));
^rounds(tree(20),15000,0);
