/* A list is passed by its address, so L and
   row are the same cells. Press s and watch
   HEAP. Then x lists the writes, and
   o row[0]  goes back to one. */

swap*(L,i,j): <kept>
    {! kept=L[i] !}
    {! L[i]=L[j] !}
    {! L[j]=kept !}
    true;

row=[7,8,9];
^swap(row,0,2);
^row;
