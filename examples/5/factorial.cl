/* Press s again and again: each
   call gets a frame in STACK. S
   steps back, u and d pick a
   frame, and f finishes it. */

fact(n) ->
    | n<=1: 1
    | : n*fact(n-1);

^fact(4);
