key(a,b): "k"+('0'+a)@char+('0'+b)@char;
paths*(a,b,seen): <k> a==0 || b==0? 1: {! k=key(a,b) !} _isKey(seen,k)? seen[k]:
    {! seen[k]=(paths(a-1,b,seen)+paths(a,b-1,seen))%1000003 !} seen[k];
rounds*(k,sum): k==0? sum: rounds(k-1,sum+paths(30,30,{}));
^rounds(200,0);
