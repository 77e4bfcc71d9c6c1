range(a,b): a>b? []: [a|range(a+1,b)];
map(L,f/1): L==[]? []: [f(L[.])|map(L[>],f)];
keep(L,f/1): L==[]? []: f(L[.])? [L[.]|keep(L[>],f)]: keep(L[>],f);
fold(L,f/2,sum): L==[]? sum: fold(L[>],f,f(sum,L[.]));
rounds(k,total): k==0? total:
    rounds(k-1,fold(keep(map(range(1,1000),lambda x: x*k),lambda x: x%3!=0),lambda a,b: (a+b)%1000003,total));
^rounds(2000,0);
