repeat(s,n) -> n==0? "": s+repeat(s,n-1);
split(s,from) -> <at> {! at=_ind(s," ",from) !} at<0? [s[from:]]: [s[from:at]|split(s,at+1)];
score(L,sum) -> L==[]? sum: score(L[>],sum+(L[.]=="the"? 10: _len(L[.])));
rounds(s,k,sum) -> k==0? sum: rounds(s,k-1,score(split(s,0),sum));
^rounds(repeat("the quick brown fox jumps over the extraordinarily lazy dog ",20),6000,0);
