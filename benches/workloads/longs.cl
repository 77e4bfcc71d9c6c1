next(seed) -> seed*48271%2147483647;
gcd(a,b) -> b==0? a: gcd(b,a%b);
total(seed,n,sum) -> n==0? sum: total(next(seed),n-1,sum+gcd(seed*1000L,360360));
^total(1,1000000,0)%1000003;
