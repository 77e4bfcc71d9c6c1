/* Press w, type BANK and Enter.
   Now each c stops at a change to
   a labeled global. x lists all. */
BANK: balance, deposits, pay*/1;

BANK.pay*(sums) ->
    | sums==[]: balance
    | : {! balance+=sums[.] &
           deposits+=1 !}
        pay(sums[>]);

BANK.balance=100;
BANK.deposits=0;
^BANK.pay([20,5,30]);
