/* Press c to run into the error,
   and S to walk back. Mend it with
   e: in a list of one element, it
   is the tail that is empty. */

last(L) ->
    | L==[]: L[.]
    | : last(L[>]);

report(L) -> "last: "++last(L);

^report(["ann","bo","cy"]);
