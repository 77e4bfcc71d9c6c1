/* Side effects. Type  w BANK  and Enter, then
   press c: each stop is a change to a labeled
   global. x lists them all. */

BANK: balance, deposits;

pay*(amounts): <BANK*> amounts==[]? balance:
    {! balance+=amounts[.] !}
    {! deposits+=1 !}
    pay(amounts[>]);

BANK.balance=100;
BANK.deposits=0;
^pay([20,5,30]);
