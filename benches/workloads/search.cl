squares(L,i,n): i==n? L: squares(L+[i*i],i+1,n);
find(L,x,low,high): <middle> low>=high? low: {! middle=(low+high)//2 !}
    L[middle]<x? find(L,x,middle+1,high): find(L,x,low,middle);
rounds(L,k,sum): k==0? sum: rounds(L,k-1,sum+find(L,k*3,0,_len(L)));
^rounds(squares([],0,1000),300000,0);
