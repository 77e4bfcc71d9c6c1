H: moves;
hanoi*(n,from,to,via): <H*> n==0? 0:
    {! &hanoi(n-1,from,via,to) !} {! moves+=1 !} hanoi(n-1,via,to,from);
H.moves=0;
^hanoi(23,1,2,3)+H.moves;
