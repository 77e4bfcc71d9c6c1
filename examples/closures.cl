/* A closure. Press s and watch HEAP: the
   lambda keeps step after adder's frame has
   gone. n steps over a call. */

adder(step)/1: lambda x: x+step;

each(L,f/1): L==[]? []:
    [f(L[.])|each(L[>],f)];

^each([1,2],adder(10));
