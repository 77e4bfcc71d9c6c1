abs(x): x<0? -x: x;
root(a,x): <next> {! next=(x+a/x)/2 !} abs(next-x)<1e-9? next: root(a,next);
total(n,sum): n==0? sum: total(n-1,sum+root(n,1.0)+_log(n)*_exp(-n/100000));
^total(250000,0)@int;
