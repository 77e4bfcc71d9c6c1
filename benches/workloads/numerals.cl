digit(n) -> ('0'+n)@char;
text(n) -> n<10? digit(n)@string: text(n//10)++digit(n%10);
value(s,i,n) -> i==_len(s)? n: value(s,i+1,n*10+s[i]-'0');
rounds(k,sum) -> k==0? sum: rounds(k-1,(sum+value(text(k*7),0,0))%1000003);
^rounds(200000,0);
