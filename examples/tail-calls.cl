/* Tail calls. Press s a dozen times: sum keeps
   one frame. Press t to see the frames that
   saves, and = to compare the two runs. */

sum(n,total): n==0? total:
    sum(n-1,total+n);

/* Put the cursor on this call, with the
   arrows, to learn why it is no tail call. */
slow(n): n==0? 0:
    n+slow(n-1);

^sum(8,0);
^slow(8);
