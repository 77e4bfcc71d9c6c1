count(s,t): <at> {! at=_ind(s,t) !} at<0? 0: 1+count(s[at+_len(t):],t);
palindrome(s): _len(s)<2? true: s[0]==s[_len(s)-1] && palindrome(s[1:_len(s)-1]);
rounds(k,sum): k==0? sum:
    rounds(k-1,sum+count("she sells sea shells by the sea shore, and the shells she sells are surely seashells","sh")
        +(palindrome("amanaplanacanalpanama")? 1: 0));
^rounds(80000,0);
