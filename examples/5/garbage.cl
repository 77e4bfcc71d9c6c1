/* Each round drops a list. Type
   :break gc and Enter, then press
   c to see the collector work. */

upto(n) ->
    | n==0: []
    | : [n|upto(n-1)];

churn(k,total) ->
    | k==0: total
    | : churn(k-1,
        total+_len(upto(50)));

^churn(5000,0);
