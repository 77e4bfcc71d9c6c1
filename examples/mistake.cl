/* This program fails. Press c to run into the
   error, u to look at the callers, and S to
   walk back. Then mend it with e: the last
   element is the one whose tail is empty. */

last(L): L==[]? L[.]:
    last(L[>]);

report(L): "last: "+last(L);

^report(["ann","bo","cy"]);
