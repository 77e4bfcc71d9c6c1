noise(seed,n) -> n==0? []: [seed|noise((seed*75+74)%65537,n-1)];
merge(A,B) ->
    | A==[]: B
    | B==[]: A
    | A[.]<=B[.]: [A[.]|merge(A[>],B)]
    | : [B[.]|merge(A,B[>])];
sort(L) -> <n> {! n=_len(L) !} n<2? L: merge(sort(L[:n//2]),sort(L[n//2:]));
rounds(k,sum) -> k==0? sum: rounds(k-1,sum+sort(noise(k,2000))[1000]);
^rounds(100,0);
