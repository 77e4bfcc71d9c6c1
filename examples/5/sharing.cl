/* Press 6 for HEAP, then s. L1++L2
   links L1's last cell to L2, so
   L1 changes. [:] copies first. */

L1=[1,2];
L2=[3,4];
safe=L1[:]++L2;
both=L1++L2;
^"L1 is now " & L1;
