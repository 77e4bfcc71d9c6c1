flip(s,i,out): i==_len(s)? out: flip(s,i+1,s[i:i+1]+out);
vowels(s,i): i>=_len(s)? 0: (s[i]=='a' || s[i]=='e'? 1: 0)+vowels(s,i+1);
rounds(k,total): k==0? total: rounds(k-1,total+vowels(flip("a tale of three cells"+('a'+k%26)@char,0,""),0));
^rounds(100000,0);
