sum(n) -> n==0? 0: (n+sum(n-1))%1000003;
ackermann(m,n) -> m==0? n+1: n==0? ackermann(m-1,1): ackermann(m-1,ackermann(m,n-1));
rounds(k,total) -> k==0? total: rounds(k-1,total+sum(5000));
^rounds(1000,ackermann(3,8));
