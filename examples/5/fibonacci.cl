/* Press a for the call tree, and
   look for "again". Pick a call,
   and Enter takes you there. */

fib(n) ->
    | n<2: n
    | : fib(n-1)+fib(n-2);

^fib(5);
