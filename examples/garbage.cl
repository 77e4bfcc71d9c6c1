/* Each round builds a list and drops it. Type
   :break gc  and Enter, then press c to stop
   when the collector takes the cells back.
   GP then points to the first free one. */

upto(n): n==0? []: [n|upto(n-1)];

churn(rounds,total): rounds==0? total:
    churn(rounds-1,total+_len(upto(50)));

^churn(5000,0);
