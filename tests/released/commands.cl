total=0;
sum*(n): n==0? 0: n+sum(n-1);
loop(n): n==0? 0: loop(n-1);
^sum(4);
total=[sum(3)];
^loop(3);
