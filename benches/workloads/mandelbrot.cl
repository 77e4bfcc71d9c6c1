escape(cr,ci,zr,zi,n) ->
    | n==100 || zr*zr+zi*zi>4.0: n
    | : escape(cr,ci,zr*zr-zi*zi+cr,2.0*zr*zi+ci,n+1);
row(x,y,sum) -> x==500? sum: row(x+1,y,sum+escape(x/200-2,y/200-1,0.0,0.0,0));
rows(y,sum) -> y==400? sum: rows(y+1,row(0,y,sum));
^rows(0,0);
