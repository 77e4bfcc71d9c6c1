height(x): 4.0/(1.0+x*x);
area(x,step,n,sum): n==0? sum*step: area(x+step,step,n-1,sum+height(x));
^(area(0.00000005,0.0000001,10000000,0.0)*1000000)@int;
