prime(n,d): d*d>n? true: n%d==0? false: prime(n,d+1);
count(n,found): n<2? found: count(n-1,prime(n,2)? found+1: found);
^count(400000,0);
