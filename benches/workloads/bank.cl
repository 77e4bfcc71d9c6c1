Bank: accounts, moves, refused, pay*/3, trade*/2;
Bank.accounts={"ada": 500, "bob": 300, "cyd": 200, "dan": 100}; Bank.moves=0; Bank.refused=0;
Bank.pay*(from,to,sum) ->
    | accounts[from]<sum: {! refused+=1 !} false
    | : {! accounts[from]-=sum & accounts[to]+=sum & moves+=1 !} true;
Bank.trade*(names,n) -> n==0? moves-refused: {! _=pay(names[n%4],names[n%7%4],n%90) !} trade(names,n-1);
^Bank.trade(["ada","bob","cyd","dan"],2500000);
