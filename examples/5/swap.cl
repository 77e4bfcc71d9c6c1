/* Press 6 for HEAP, then s: L and
   row are the same cells. At the
   end, o row[0] finds the write. */

swap*(L,i,j) -> <kept>
    {! kept=L[i] &
       L[i]=L[j] &
       L[j]=kept !}
    true;

row=[7,8,9];
^swap(row,0,2);
^row;
