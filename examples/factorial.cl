/* Recursion. Press s again and again: each
   call gets a frame in STACK, and waits for
   the next. S steps back. u and d select a
   frame, f finishes it. */

fact(n): n<=1? 1:
    n*fact(n-1);

^fact(4);
