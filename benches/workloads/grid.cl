row(i,j): j==12? []: [(i*j+1)%7|row(i,j+1)];
matrix(i): i==12? []: [row(i,0)|matrix(i+1)];
dot(R,B,j,k): k==12? 0: R[k]*B[k][j]+dot(R,B,j,k+1);
productRow(R,B,j): j==12? []: [dot(R,B,j,0)%101|productRow(R,B,j+1)];
product(A,B): A==[]? []: [productRow(A[.],B,0)|product(A[>],B)];
power(A,B,n): n==0? A: power(product(A,B),B,n-1);
^power(matrix(0),matrix(0),2000)[5][7];
