steps(n,count) ->
    | n==1: count
    | n%2==0: steps(n//2,count+1)
    | : steps(3*n+1,count+1);
max(a,b) -> a>b? a: b;
longest(n,best) -> n==0? best: longest(n-1,max(best,steps(n,0)));
^longest(70000,0);
