adder(k)/1 -> \(x)->x+k;
scaler(k,m)/1 -> \(x)->x*k%m;
compose(f/1,g/1)/1 -> \(x)->g(f(x));
times(f/1,n,x) -> n==0? x: times(f,n-1,f(x));
rounds(k,x) -> k==0? x: rounds(k-1,times(compose(adder(k),scaler(3,10007)),3,x));
^rounds(600000,1);
