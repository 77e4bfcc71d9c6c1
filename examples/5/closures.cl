/* Press 6 for HEAP, then s: the
   lambda keeps step after adder's
   frame has gone. */

adder(step)/1 -> \(x) -> x+step;

each(L,f/1) ->
    | L==[]: []
    | : [f(L[.])|each(L[>],f)];

^each([1,2],adder(10));
