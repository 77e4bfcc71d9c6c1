insert*(T,k): T==null? {"key":k,"left":null,"right":null}:
    k<T["key"]? {! T["left"]=insert(T["left"],k) !} T: {! T["right"]=insert(T["right"],k) !} T;
fill*(T,seed,n): n==0? T: fill(insert(T,seed),(seed*75+74)%65537,n-1);
size(T): T==null? 0: 1+size(T["left"])+size(T["right"]);
^size(fill(null,1,130000));
