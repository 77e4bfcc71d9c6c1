/* Press s twenty times: sum keeps
   one frame. t shows the frames
   that saves; = compares both. */

sum(n,total) ->
    | n==0: total
    | : sum(n-1,total+n);

/* Move down onto this call to learn
   why it is not a tail call. */
slow(n) ->
    | n==0: 0
    | : n+slow(n-1);

^sum(8,0);
^slow(8);
